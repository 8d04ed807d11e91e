// The composed index against brute force, on every generator and with every vector target.

#include <gtest/gtest.h>

#include <algorithm>

#include "engine/geometry/box.hpp"
#include "engine/index/shape_index.hpp"
#include "engine/kernels/targets.hpp"
#include "tests/support/generators.hpp"
#include "tests/support/oracle.hpp"

namespace mullion::detail {
namespace {

template <class Shape>
void expect_agreement(const std::vector<Shape>& shapes, const std::vector<Box>& windows) {
  const Blob stored = ShapeIndex<Shape>::build(shapes);
  const ShapeIndex<Shape> index(stored.view());
  for (const Box& window : windows) {
    const auto expected = oracle::hits(shapes, window);
    for (const std::string_view target : vector_targets()) {
      SCOPED_TRACE(testing::Message()
                   << target << ", " << shapes.size() << " shapes, window " << std::hexfloat << window.min.x
                   << ' ' << window.min.y << ' ' << window.max.x << ' ' << window.max.y);
      use_vector_target(target);
      std::vector<std::uint32_t> ids;
      index.query(window, ids);
      std::sort(ids.begin(), ids.end());
      ASSERT_EQ(ids, expected);
      ASSERT_EQ(index.count(window), expected.size());
    }
  }
  use_vector_target(vector_targets().front());
}

class Agreement : public testing::TestWithParam<std::size_t> {
 protected:
  std::vector<Segment> draw(std::size_t count) {
    return generators::segments(generators::families()[GetParam()], count, random);
  }

  generators::Random random{GetParam()};
};

TEST_P(Agreement, Segments) {
  for (const std::size_t count : {1, 2, 16, 17, 33, 513, 2000}) {
    const auto segments = draw(count);
    expect_agreement(segments, generators::windows(segments, 60, random));
  }
}

// Enough for a level above the leaves.
TEST_P(Agreement, ManySegments) {
  const auto segments = draw(60'000);
  expect_agreement(segments, generators::windows(segments, 12, random));
}

TEST_P(Agreement, Boxes) {
  for (const std::size_t count : {1, 40, 3000, 60'000}) {
    const auto segments = draw(count);
    std::vector<Box> boxes;
    boxes.reserve(segments.size());
    for (const Segment& segment : segments)
      boxes.push_back(random.integer(0, 20) == 0 ? empty_box : bounds(segment));
    auto windows = generators::windows(segments, count < 10'000 ? 100 : 20, random);
    windows.push_back({{-infinity, -infinity}, {infinity, infinity}});
    windows.push_back({{-infinity, windows[0].min.y}, {windows[0].max.x, infinity}});
    windows.push_back(empty_box);
    expect_agreement(boxes, windows);
  }
}

INSTANTIATE_TEST_SUITE_P(Families, Agreement, testing::Range<std::size_t>(0, generators::families().size()),
                         [](const auto& test) { return generators::families()[test.param].name; });

}  // namespace
}  // namespace mullion::detail
