#include "mullion/priority_search_tree.hpp"

#include "tests/engine/structures/samples.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/oracle.hpp"

namespace mullion::samples {
namespace {

using PrioritySearchTreeAgrees = EachFamily;

TEST_P(PrioritySearchTreeAgrees, OnHalfStripsAndOnWindowsOfAnyHeight) {
  for (const std::size_t count : {1, 2, 3, 4, 30, 2000}) {
    const auto drawn = segments(count);
    std::vector<Point> ends;
    std::vector<Box> boxes;
    for (const Segment& segment : drawn) {
      ends.push_back(segment.a);
      boxes.push_back({segment.a, segment.a});
    }
    const PrioritySearchTree tree(ends);
    const auto windows = generators::windows(drawn, 100, random);
    Ids ids;
    for (const Box& window : windows) {
      tree.query({window.min.x, window.max.x}, window.min.y, ids);
      ASSERT_EQ(sorted(ids), oracle::hits(boxes, {window.min, {window.max.x, largest}}));
    }
    for (const Box& typical : std::span(windows).first(6)) {
      const FixedHeightIndex strips(ends, std::min(typical.max.y - typical.min.y, largest));
      for (const Box& window : windows) {
        strips.query(window, ids);
        ASSERT_EQ(sorted(ids), oracle::hits(boxes, window));
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Families, PrioritySearchTreeAgrees, EachFamily::all(), EachFamily::name);

TEST(PrioritySearchTree, MayBeEmpty) {
  Ids ids{1};
  PrioritySearchTree(std::vector<Point>()).query({0, 1}, 0, ids);
  EXPECT_EQ(ids, Ids());
  FixedHeightIndex({}, 1).query({{0, 0}, {1, 1}}, ids);
  EXPECT_EQ(ids, Ids());
}

TEST(PrioritySearchTree, RefusesBadInput) {
  const std::vector<Point> bad{{0, 0}, {0, not_a_number}};
  const auto good = std::span(bad).first(1);
  Ids ids;
  EXPECT_TRUE(fails_with<InputError>([&] { return PrioritySearchTree(bad); }, "point 1"));
  EXPECT_TRUE(fails_with<InputError>([&] { return FixedHeightIndex(bad, 1); }, "point 1"));
  EXPECT_TRUE(fails_with<UsageError>([&] { return FixedHeightIndex(good, -1); }, "height"));
  EXPECT_TRUE(fails_with<UsageError>([&] { return FixedHeightIndex(good, not_a_number); }, "height"));
  EXPECT_THROW(PrioritySearchTree(good).query({1, 0}, 0, ids), UsageError);
  EXPECT_THROW(PrioritySearchTree(good).query({0, 1}, -unbounded, ids), UsageError);
  EXPECT_THROW(FixedHeightIndex(good, 1).query({{0, 1}, {0, 0}}, ids), UsageError);
}

}  // namespace
}  // namespace mullion::samples
