#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "engine/index/shape_index.hpp"
#include "engine/kernels/targets.hpp"
#include "engine/nearest/leaf_scan.hpp"
#include "engine/nearest/nearest_search.hpp"
#include "engine/nearest/plane_ruler.hpp"
#include "mullion/segment_index.hpp"
#include "tests/support/generators.hpp"

namespace mullion {
namespace {

using generators::Random;
using Wide = long double;

/// By the nearest point's place along the segment, which the engine never computes.
Wide distance_between(const Point& p, const Segment& s) {
  const Wide dx = Wide{s.b.x} - s.a.x;
  const Wide dy = Wide{s.b.y} - s.a.y;
  const Wide x = Wide{p.x} - s.a.x;
  const Wide y = Wide{p.y} - s.a.y;
  const Wide t = s.a == s.b ? 0 : std::clamp<Wide>((x * dx + y * dy) / (dx * dx + dy * dy), 0, 1);
  return std::sqrt((x - t * dx) * (x - t * dx) + (y - t * dy) * (y - t * dy));
}

/// What rounding may do to a distance, which is relative to the length of the segment too.
Wide slack_for(Wide distance, const Segment& s) {
  return 1e-14L * (distance + std::abs(Wide{s.b.x} - s.a.x) + std::abs(Wide{s.b.y} - s.a.y)) + 1e-320L;
}

bool is_before(const Neighbour& a, const Neighbour& b) {
  return std::pair(a.distance, a.id) < std::pair(b.distance, b.id);
}

void check(const std::vector<Segment>& segments, const Point& p, const std::vector<Neighbour>& found) {
  std::vector<bool> is_found(segments.size());
  for (const auto& [id, distance] : found) {
    ASSERT_FALSE(is_found[id]);
    is_found[id] = true;
    const Wide truth = distance_between(p, segments[id]);
    ASSERT_TRUE(std::abs(truth - distance) <= slack_for(truth, segments[id]) ||
                (std::isinf(distance) && truth > 1e308L))
        << distance << " " << truth;
  }
  ASSERT_TRUE(std::is_sorted(found.begin(), found.end(), is_before));
  const Segment& last = segments[found.back().id];
  const Wide furthest = std::min(distance_between(p, last), 1e308L);
  for (std::size_t id = 0; id < segments.size(); ++id) {
    const Wide other = distance_between(p, segments[id]);
    ASSERT_TRUE(is_found[id] ||
                other + slack_for(other, segments[id]) + slack_for(furthest, last) >= furthest)
        << id;
  }
}

TEST(NearestSegments, AreThoseOfBruteForce) {
  for (const generators::Family& family : generators::families()) {
    SCOPED_TRACE(family.name);
    Random random(1);
    const std::vector<Segment> segments = generators::segments(family, 8000, random);
    const SegmentIndex index(segments);
    std::vector<Neighbour> found;
    for (const Box& window : generators::windows(segments, 60, random)) {
      const auto k = random.pick<std::size_t>({1, 1, 2, 10, 32, 300, 9000});
      const double away = random.pick<double>({1, 1, 1, -3});
      const Point p = std::abs(window.min.x) < 1e300 ? Point{window.min.x * away, window.max.y} : window.min;
      detail::use_vector_target(random.pick(detail::vector_targets()));
      index.nearest(p, k, found);
      ASSERT_EQ(found.size(), std::min(k, segments.size()));
      ASSERT_NO_FATAL_FAILURE(check(segments, p, found));
    }
  }
  detail::use_vector_target(detail::vector_targets().front());
}

/// Towns, empty land, and a few long roads whose anchors are far from their nearest points.
TEST(NearestSegments, FromTheLeavesAreThoseOfBoxWindows) {
  Random random(1);
  std::vector<Segment> segments(60'000);
  for (Segment& s : segments) {
    const double town = random.integer(0, 6);
    const double spread = random.pick<double>({0.1, 3, 20});
    const double length = random.integer(0, 40) == 0 ? 8 : random.pick<double>({0.01, 0.2});
    s.a = {1000 + 20 * town + random.uniform(0, spread), town * town + random.uniform(0, spread)};
    s.b = {s.a.x + length * random.uniform(-1, 1) * random.integer(0, 3),
           s.a.y + length * random.uniform(-1, 1) * random.integer(0, 3)};
  }
  const SegmentIndex index(segments);
  std::vector<Neighbour> few;
  std::vector<Neighbour> many;
  for (int trial = 0; trial < 4000; ++trial) {
    const Point p =
        trial % 2 == 0 ? Point{random.uniform(990, 1150), random.uniform(-10, 70)} : random.pick(segments).b;
    const auto k = random.pick<std::size_t>({1, 3, 10, 32});
    const auto limit = random.pick<double>({INFINITY, INFINITY, 0.3});
    index.nearest(p, k, few, limit);
    index.nearest(p, detail::LeafScan::max_k + 1, many, limit);
    many.resize(std::min(many.size(), k));
    ASSERT_EQ(few, many) << trial;
  }
}

/// All that start at one x share a strip, whose list is then higher than usual.
TEST(NearestSegments, AreFoundInAStripOfAnySize) {
  Random random(1);
  for (const std::size_t count : {9000, 70'000, 140'000}) {
    std::vector<Segment> segments(count + 3000);
    for (std::size_t i = 0; i < segments.size(); ++i) {
      const Point start{i < count ? 5 : random.uniform(0, 10), random.uniform(0, 1000)};
      segments[i] = {start, {start.x + 1e-3, start.y + 1e-3}};
    }
    const SegmentIndex index(segments);
    std::vector<Neighbour> few;
    std::vector<Neighbour> many;
    for (int trial = 0; trial < 200; ++trial) {
      const Point p{random.uniform(4.9, 5.1), random.uniform(-1, 1001)};
      index.nearest(p, 10, few);
      index.nearest(p, detail::LeafScan::max_k + 1, many);
      many.resize(10);
      ASSERT_EQ(few, many) << count << " " << trial;
    }
  }
}

/// Streets on a lattice round a lake. Many are equally far, and from the lake a whole shore is nearly so.
TEST(NearestSegments, TieByIdAmongThousandsOnEveryTarget) {
  Random random(1);
  std::vector<Segment> segments;
  while (segments.size() < 60'000) {
    const auto step = [&](int most) { return static_cast<double>(random.integer(-most, most)); };
    const Point start{step(60), step(60)};
    if (std::hypot(start.x, start.y) > 40)
      segments.push_back({start, {start.x + step(2), start.y + step(2)}});
  }
  segments.insert(segments.end(), 3000, segments.front());
  const SegmentIndex index(segments);
  std::vector<Neighbour> found;
  std::vector<Neighbour> expected(segments.size());
  for (int trial = 0; trial < 90; ++trial) {
    const int reach = trial % 3 == 0 ? 2 : 140;
    const Point p = trial % 9 == 1
                        ? segments.front().a
                        : Point{random.integer(-reach, reach) / 2.0, random.integer(-reach, reach) / 2.0};
    for (std::uint32_t id = 0; id < segments.size(); ++id)
      expected[id] = {id, detail::PlaneRuler(p).to(segments[id])};
    std::partial_sort(expected.begin(), expected.begin() + detail::LeafScan::max_k, expected.end(),
                      is_before);
    for (const std::string_view target : detail::vector_targets()) {
      detail::use_vector_target(target);
      for (const int k : {1, 4, 11, 12, 32}) {
        index.nearest(p, k, found);
        ASSERT_EQ(found, std::vector(expected.begin(), expected.begin() + k)) << trial << " " << target;
      }
    }
  }
  detail::use_vector_target(detail::vector_targets().front());
}

TEST(NearestSegments, TieByIdAndStopAtTheMaximumDistance) {
  const SegmentIndex index(
      std::vector<Segment>{{{9, 9}, {9, 9}}, {{3, 4}, {9, 4}}, {{-5, 5}, {5, 5}}, {{3, 9}, {3, 4}}});
  std::vector<Neighbour> found;
  index.nearest({0, 0}, 2, found);
  EXPECT_EQ(found, (std::vector<Neighbour>{{1, 5}, {2, 5}}));
  index.nearest({0, 0}, SIZE_MAX, found, 5);
  EXPECT_EQ(found.size(), 3);
  index.nearest({0.1, 5}, 9, found, 0);
  EXPECT_EQ(found, (std::vector<Neighbour>{{2, 0}}));
  index.nearest({0, 0}, 0, found);
  EXPECT_TRUE(found.empty());
  SegmentIndex().nearest({0, 0}, 1, found);
  EXPECT_TRUE(found.empty());
  EXPECT_THROW(index.nearest({NAN, 0}, 1, found), UsageError);
  EXPECT_THROW(index.nearest({0, 0}, 1, found, -1), UsageError);
}

/// The room for rounding in x is then too large for a float, or the reach too large for a double.
TEST(NearestSegments, AreFoundWhereTheirSpacingIsLostInTheirPosition) {
  std::vector<Segment> column;
  std::vector<Segment> vast;
  for (int i = 0; i < 5; ++i) {
    column.push_back({{1e60, 2.0 * i}, {1e60, 2.0 * i + 1}});
    const double at = 1.6e308 - 2e307 * i;
    vast.push_back({{at, at}, {at, at}});
  }
  std::vector<Neighbour> found;
  SegmentIndex(column).nearest({1e60, -1}, 3, found);
  EXPECT_EQ(found, (std::vector<Neighbour>{{0, 1}, {1, 3}, {2, 5}}));
  SegmentIndex(vast).nearest({1.7e308, 1.7e308}, 3, found);
  ASSERT_EQ(found.size(), 3);
  check(vast, {1.7e308, 1.7e308}, found);
}

/// Returns how many segments were measured, and throws past `most`, so that a runaway search ends.
std::size_t search_by_windows(const detail::IndexedSegments& trees, const Point& p, std::size_t k,
                              std::vector<Neighbour>& found, std::size_t most = SIZE_MAX) {
  const auto segments = trees.shapes();
  detail::NearestSet nearest(k, detail::infinity, found);
  const detail::PlaneRuler ruler(p);
  std::size_t measured = 0;
  search_nearest(ruler, trees.extent(), segments.size(), nearest, search_in(trees, [&](auto ids) {
                   measured += ids.size();
                   if (measured > most) throw std::runtime_error("too many are measured");
                   for (const std::uint32_t id : ids) nearest.offer({id, ruler.to(segments[id])});
                 }));
  return measured;
}

TEST(NearestSegments, CostLittleEvenFromFarAway) {
  Random random(1);
  std::vector<Segment> segments(500'000);
  for (Segment& s : segments) {
    s.a = {random.uniform(0, 1), random.uniform(0, 1)};
    s.b = {s.a.x + 0.001, s.a.y - 0.001};
  }
  const detail::Blob stored = detail::IndexedSegments::build(segments);
  const detail::IndexedSegments trees(stored.view());
  for (const Point& p : {Point{0.5, 0.5}, Point{-3, -3}, Point{0.5, 2}}) {
    std::vector<Neighbour> found;
    const std::size_t measured = search_by_windows(trees, p, 1, found);
    EXPECT_LT(measured, p.y == 0.5 ? 100 : segments.size() / 20) << p.y;
    check(segments, p, found);
  }
}

TEST(NearestSegments, CostAFewPassesOverAPileOfEqualOnes) {
  const std::vector<Segment> segments(20'000, {{3, 5}, {7, 6}});
  const detail::Blob stored = detail::IndexedSegments::build(segments);
  const detail::IndexedSegments trees(stored.view());
  for (const Point& p : {Point{3, 5}, Point{5, 5.5}, Point{3.4, 5.1}, Point{5, 5}, Point{4, 9}}) {
    std::vector<Neighbour> found;
    search_by_windows(trees, p, 2, found, 20 * segments.size());
    const double distance = detail::PlaneRuler(p).to(segments.front());
    EXPECT_EQ(found, (std::vector<Neighbour>{{0, distance}, {1, distance}}));
  }
}

}  // namespace
}  // namespace mullion
