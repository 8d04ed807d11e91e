// The bounds, by counted visits rather than by time.

#include <gtest/gtest.h>

#include <cmath>

#include "engine/geometry/box.hpp"
#include "engine/index/shape_index.hpp"
#include "engine/trees/strips.hpp"
#include "tests/support/generators.hpp"

namespace mullion::detail {
namespace {

Segment turned(const Segment& s) { return {transposed(s.a), transposed(s.b)}; }

/// Rows of horizontal, rising and falling segments in the unit square, with lengths of a heavy tail, and
/// the same as columns in the square above. No two meet.
std::vector<Segment> without_crossings(std::size_t count, generators::Random& random) {
  const auto rows = static_cast<int>(std::sqrt(count));
  const double height = 1.0 / rows;
  std::vector<Segment> segments;
  std::vector<double> ends(count / rows / 2 + 1);
  for (int row = 0; row < 2 * rows; ++row) {
    for (std::size_t i = 1; i < ends.size(); ++i) ends[i] = ends[i - 1] + 1 / random.uniform(0.001, 1);
    const double y = (row % rows + 0.5) * height;
    for (std::size_t i = 1; i < ends.size(); ++i) {
      const double rise = 0.4 * height * random.integer(-1, 1);
      const Segment s{{(ends[i - 1] + 0.1) / ends.back(), y - rise}, {ends[i] / ends.back(), y + rise}};
      segments.push_back(row < rows ? s : turned({{s.a.x + 1, s.a.y}, {s.b.x + 1, s.b.y}}));
    }
  }
  return segments;
}

struct Mean {
  double visits = 0;
  double hits = 0;
};

template <class Draw>
Mean mean_over_windows(const Blob& stored, Draw draw) {
  constexpr int windows = 500;
  Mean mean;
  for (int i = 0; i < windows; ++i) {
    const Tally tally = IndexedSegments(stored.view()).search(draw(), nullptr);
    mean.visits += static_cast<double>(tally.visits) / windows;
    mean.hits += static_cast<double>(tally.hits) / windows;
  }
  return mean;
}

TEST(Growth, VisitsStayWithinLogSquaredPlusHits) {
  generators::Random random(1);
  for (const double n : {1e4, 1e5, 1e6, 1e7}) {
    const Blob stored = IndexedSegments::build(without_crossings(static_cast<std::size_t>(n), random));
    const double spacing = 1 / std::sqrt(n);
    // Points, small squares, large ones, and lines across much of the data.
    for (const Point size : {Point{0, 0}, {3 * spacing, 3 * spacing}, {0.2, 0.2}, {0.5, 0}, {0, 0.5}}) {
      const Mean mean = mean_over_windows(stored, [&] {
        const Point corner{random.uniform(0, 1 - size.x), random.uniform(0, 2 - size.y)};
        return Box{corner, {corner.x + size.x, corner.y + size.y}};
      });
      const double log_squared = std::pow(std::log2(n), 2);
      EXPECT_LT(mean.visits, log_squared + mean.hits) << n << " segments, " << size.x << " by " << size.y;
      if (size.x == size.y && size.x < 0.1) {
        EXPECT_LT(mean.visits, log_squared / 2) << n << " segments";
      }
    }
  }
}

TEST(Growth, LongParallelWiresCostFarLessThanRootN) {
  constexpr int n = 1'000'000;
  generators::Random random(2);
  enum Direction { horizontal, vertical, slanted };
  for (const Direction direction : {horizontal, vertical, slanted}) {
    // Wire i lies on the line y = i + slope * x. A slanted one's box overlaps half of the others.
    const double slope = direction == slanted ? 0.5 : 0;
    std::vector<Segment> wires;
    for (int i = 0; i < n; ++i) {
      const double from = random.integer(0, n / 3);
      const double to = n - random.integer(0, n / 3);
      const Segment wire{{from, i + slope * from}, {to, i + slope * to}};
      wires.push_back(direction == vertical ? turned(wire) : wire);
    }
    const Blob stored = IndexedSegments::build(wires);
    // Between two wires, along them where they are axis-parallel; then across a few.
    for (const Point size : {Point{direction == slanted ? 0.1 : n / 2.0, 0.1}, {0, 10}}) {
      const Mean mean = mean_over_windows(stored, [&] {
        const double x = random.uniform(0, n - size.x);
        const double y = random.integer(0, n - 20) + 0.5 + slope * x;
        const Box window{{x, y}, {x + size.x, y + size.y}};
        return direction == vertical ? transposed(window) : window;
      });
      EXPECT_LE(mean.hits, size.y < 1 ? 0 : 10);
      EXPECT_LT(mean.visits, std::sqrt(n) / 5) << "direction " << direction;
    }
  }
}

TEST(Growth, MillionsThatShareOneXAreOrdinary) {
  constexpr int n = 2'000'000;
  std::vector<Segment> comb;
  comb.reserve(n);
  for (int i = 0; i < n; ++i) comb.push_back({{7, i * 1.0}, {7.0 + i % 3, i + 0.5}});
  const Blob stored = IndexedSegments::build(comb);
  const auto expect_cheap = [&](const Box& window, std::size_t hits) {
    const Tally tally = IndexedSegments(stored.view()).search(window, nullptr);
    EXPECT_EQ(tally.hits, hits);
    EXPECT_LT(tally.visits, 200U) << window.min.x << ' ' << window.max.x;
  };
  expect_cheap({{7, 1000}, {7, n}}, n - 1000);
  expect_cheap({{0, 0}, {successor(7), n}}, n);
  expect_cheap({{7.5, 300}, {7.5, 329.9}}, 20);
  expect_cheap({{8.5, 300}, {20, 329.9}}, 10);
}

}  // namespace
}  // namespace mullion::detail
