#include "engine/layout/query.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <tuple>

#include "engine/geometry/ring.hpp"
#include "engine/layout/builder.hpp"
#include "engine/layout/nearest.hpp"
#include "engine/nearest/plane_ruler.hpp"
#include "engine/polygon/prepared_polygon.hpp"
#include "tests/engine/layout/random_layout.hpp"

namespace mullion::detail::layout {
namespace {

using generators::Random;

/// A hit's layer and its distinct vertices, in an order that doesn't depend on the ring's direction.
using Found = std::pair<std::uint32_t, std::vector<std::pair<double, double>>>;

Found found(std::uint32_t layer, const std::vector<Point>& ring) {
  Found result{layer, {}};
  for (const Point& p : ring) result.second.emplace_back(p.x, p.y);
  std::sort(result.second.begin(), result.second.end());
  result.second.erase(std::unique(result.second.begin(), result.second.end()), result.second.end());
  return result;
}

template <class AnyWindow = Box>
std::vector<Found> listed(const LayoutQuery& query, const AnyWindow& window) {
  std::vector<Found> hits;
  std::vector<Point> ring;
  query.visit(window, [&](const PlacedShape& hit) {
    place(query.index().layout(), hit, ring);
    hits.push_back(found(hit.shape.layer, ring));
    return true;
  });
  return hits;
}

bool is_picked(const FlatShape& shape, const Criteria& criteria) {
  return (criteria.labels || !shape.is_label) && shape.level <= criteria.depth &&
         (criteria.layers.empty() || criteria.layers[shape.layer]);
}

using detail::ring_matches;

bool ring_matches(std::span<const Point> ring, const PreparedPolygon& window, Match match) {
  return window.ring_matches(ring, match);
}

template <class AnyWindow>
std::vector<Found> brute_force(const std::vector<FlatShape>& flat, const Criteria& criteria,
                               const AnyWindow& window) {
  std::vector<Found> hits;
  for (const FlatShape& shape : flat) {
    if (is_picked(shape, criteria) && ring_matches(shape.vertices, window, criteria.match)) {
      hits.push_back(found(shape.layer, shape.vertices));
    }
  }
  std::sort(hits.begin(), hits.end());
  return hits;
}

/// With a corner on a vertex, next to it or between grid lines, and of any size down to a point.
Box random_window(const std::vector<FlatShape>& flat, Random& random) {
  const Point vertex = random.pick(random.pick(flat).vertices);
  const auto nudge = [&] {
    return random.pick(std::vector<double>{0, 0, 0, 0, 1, -1, 0.5, -0.25, 1e-9, -1e-9});
  };
  const auto size = [&] {
    return random.pick(std::vector<double>{0, 0.5, 1, 4, 20, 90, 300}) * (random.integer(0, 1) * 2 - 1);
  };
  const Point corner{vertex.x + nudge(), vertex.y + nudge()};
  if (random.integer(0, 30) == 0) return {{-1e300, -1e300}, {1e300, 1e300}};
  return detail::bounds(Segment{corner, {corner.x + size(), corner.y + size()}});
}

PreparedPolygon polygon_of(const std::vector<Ring>& rings) {
  Shape shape;
  shape.nodes.push_back({NodeType::polygon, std::uint32_t(rings.size())});
  for (const Ring& ring : rings) {
    shape.nodes.push_back({NodeType::ring, std::uint32_t(ring.size() + 1)});
    shape.points.insert(shape.points.end(), ring.begin(), ring.end());
    shape.points.push_back(ring.front());
  }
  return PreparedPolygon(std::move(shape));
}

/// A dart, a frame with a hole or a thin corridor, with a corner on or next to a vertex.
PreparedPolygon random_polygon(const std::vector<FlatShape>& flat, Random& random) {
  const Box box = random_window(flat, random);
  const Point at = box.min.x < -1e9 ? Point{0, 0} : box.min;
  const auto side = [&] { return random.pick(std::vector<double>{1, -2, 10, -10, 50, -70, 400, -400}); };
  const Point size{side(), side()};
  std::vector<Ring> rings = random.pick(std::vector<std::vector<Ring>>{
      {{{0, 0}, {4, 0}, {1, 1}, {0, 4}}},
      {{{-3, -3}, {4, -3}, {4, 4}, {-3, 4}}, {{0, 0}, {1, 0}, {1, 0.5}, {0, 1}}},
      {{{-4, -4}, {4, 4}, {4, 4.125}, {-4, -3.875}}}});
  for (Ring& ring : rings) {
    for (Point& p : ring) p = {at.x + p.x * size.x, at.y + p.y * size.y};
  }
  return polygon_of(rings);
}

Criteria random_criteria(CellId top, Random& random) {
  Criteria criteria{.top = top, .labels = random.integer(0, 1) == 0};
  if (random.integer(0, 2) == 0) criteria.layers = {true, random.integer(0, 1) == 0, false};
  if (random.integer(0, 2) == 0) criteria.depth = static_cast<std::uint32_t>(random.integer(0, 2));
  criteria.match = random.pick(std::vector{Match::touches, Match::touches, Match::overlaps, Match::inside});
  return criteria;
}

class LayoutQueryOnRandomHierarchies : public testing::TestWithParam<bool> {};

template <class Draw>
void check_against_brute_force(bool slanted, std::uint64_t layouts, const Draw& draw_window) {
  std::size_t all_hits = 0;
  for (std::uint64_t seed = 0; seed < layouts; ++seed) {
    Random random(seed);
    const RandomLayout drawn = random_layout(random, slanted);
    drawn.layout.verify();
    const LayoutIndex index(drawn.layout);
    const LayoutIndex without_trees(drawn.layout, 0);
    for (int i = 0; i < 30; ++i) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", window " << i);
      const Criteria criteria = random_criteria(index.top_cells().back(), random);
      const auto window = draw_window(drawn.flat, random);
      const LayoutQuery query(index, criteria);
      std::vector<Found> hits = listed(query, window);
      ASSERT_TRUE(hits == listed(LayoutQuery(without_trees, criteria), window)) << "the order differs";
      std::sort(hits.begin(), hits.end());
      ASSERT_TRUE(hits == brute_force(drawn.flat, criteria, window));
      ASSERT_EQ(query.count(window), hits.size());
      all_hits += hits.size();
    }
  }
  EXPECT_GT(all_hits, 100'000);
}

TEST_P(LayoutQueryOnRandomHierarchies, AgreesWithBruteForce) {
  check_against_brute_force(GetParam(), 100, random_window);
}

TEST_P(LayoutQueryOnRandomHierarchies, AgreesWithBruteForceOnPolygons) {
  check_against_brute_force(GetParam(), 40, random_polygon);
}

using Near = std::pair<double, Found>;

/// Measures every hit, and so leaves equally near ones in the order of the visit.
std::vector<Near> nearest_by_brute_force(const LayoutQuery& query, const NearestShapes& wanted) {
  std::vector<Near> all;
  Ring ring;
  query.visit({{-1e9, -1e9}, {1e9, 1e9}}, [&](const PlacedShape& hit) {
    place(query.index().layout(), hit, ring);
    double distance = ring_matches(ring, {wanted.point, wanted.point}, Match::touches) ? 0 : infinity;
    for (std::size_t i = 0; i < ring.size(); ++i)
      distance = std::min(distance, PlaneRuler(wanted.point).to({ring[i], ring[(i + 1) % ring.size()]}));
    if (distance <= wanted.max_distance) all.emplace_back(distance, found(hit.shape.layer, ring));
    return true;
  });
  std::stable_sort(all.begin(), all.end(), [](const Near& a, const Near& b) { return a.first < b.first; });
  all.resize(std::min<std::size_t>(all.size(), wanted.k));
  return all;
}

TEST_P(LayoutQueryOnRandomHierarchies, FindsTheNearestAsBruteForceDoes) {
  std::size_t all_hits = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const RandomLayout drawn = random_layout(random, GetParam());
    const LayoutIndex index(drawn.layout);
    Criteria criteria = random_criteria(index.top_cells().back(), random);
    criteria.match = Match::touches;
    const LayoutQuery query(index, criteria);
    const Point vertex = random.pick(random.pick(drawn.flat).vertices);
    const NearestShapes wanted{{vertex.x + random.pick(std::vector<double>{0, 0.5, 7, -90, 1e5}), vertex.y},
                               random.pick(std::vector<std::uint64_t>{1, 5, 40, 700}),
                               random.pick(std::vector<double>{0, 25, infinity, infinity})};
    std::vector<Near> hits;
    Ring ring;
    visit_nearest(
        query, [&](const Box& box, const ShapeVisitor& visitor) { query.visit(box, visitor); }, wanted,
        [&](const PlacedShape& hit, std::size_t /*segment*/, double distance) {
          place(drawn.layout, hit, ring);
          hits.emplace_back(distance, found(hit.shape.layer, ring));
          return true;
        });
    ASSERT_TRUE(hits == nearest_by_brute_force(query, wanted)) << seed;
    all_hits += hits.size();
  }
  EXPECT_GT(all_hits, 5000);
}

INSTANTIATE_TEST_SUITE_P(RigidAndSlanted, LayoutQueryOnRandomHierarchies, testing::Bool());

/// Cells 0 to `count` - 1, the first with a square of side 2.
LayoutBuilder builder_with_cells(CellId count) {
  LayoutBuilder builder;
  for (CellId cell = 0; cell < count; ++cell) builder.define_cell(builder.add_cell("cell"));
  builder.add_shape(0, {builder.layer(1, 0), rectangle({0, 0}, {2, 2})});
  return builder;
}

TEST(LayoutQuery, StepsThroughAHugeSkewedArrayAndStopsEarly) {
  LayoutBuilder builder = builder_with_cells(2);
  const RepetitionId array = builder.repetition(Lattice{10'000'000, 10'000'000, {10, 10}, {-10, 10}});
  builder.add_instance(1, {.cell = 0, .origin = {0, 0}, .repetition = array});
  const LayoutIndex index(std::move(builder).finish("test", 1));
  const LayoutQuery query(index, {.top = 1});

  EXPECT_EQ(query.count({{-1e9, -1e9}, {1e9, 1e9}}), 100'000'000'000'000);
  EXPECT_EQ(query.count({{2, 1e8 + 2}, {10, 1e8 + 10}}), 2);
  std::vector<std::uint64_t> copies;
  query.visit({{0, 1e8}, {1e9, 1e9}}, [&](const PlacedShape& hit) {
    copies.push_back(hit.placement.path.back().copy);
    return copies.size() < 2;
  });
  EXPECT_EQ(copies, (std::vector<std::uint64_t>{10'000'000 + 9'999'999, 20'000'000 + 9'999'998}));
}

TEST(LayoutQuery, FindsAlongAPolygonInALargeCellUnderAnyTransform) {
  Random random(1);
  LayoutBuilder builder = builder_with_cells(2);
  for (int i = 0; i < 5000; ++i) {
    const Vector at{random.integer(0, 300), random.integer(0, 300)};
    builder.add_shape(0, {0, rectangle(at, at + Vector{random.integer(0, 3), random.integer(0, 3)})});
  }
  for (const auto& [degrees, scale] : {std::pair{0.0, 1.0}, {90, 1}, {30, 0.3}, {200, 2.5}})
    builder.add_instance(1, {0, {0, 0}, make_orientation(degrees, scale, degrees > 0)});
  const LayoutIndex index(std::move(builder).finish("test", 1));
  std::vector<FlatShape> flat;
  LayoutQuery(index, {.top = 1}).visit({{-1e9, -1e9}, {1e9, 1e9}}, [&](const PlacedShape& hit) {
    place(index.layout(), hit, flat.emplace_back().vertices);
    return true;
  });
  for (int i = 0; i < 100; ++i) {
    const Criteria criteria{.top = 1, .match = Match(i % 3)};
    const PreparedPolygon window = random_polygon(flat, random);
    std::vector<Found> hits = listed(LayoutQuery(index, criteria), window);
    std::sort(hits.begin(), hits.end());
    ASSERT_TRUE(hits == brute_force(flat, criteria, window)) << i;
  }
}

TEST(LayoutQuery, FollowsACorridorThroughAnArrayThatIsTooLargeToList) {
  LayoutBuilder builder = builder_with_cells(2);
  builder.add_instance(1, {.cell = 0,
                           .origin = {0, 0},
                           .repetition = builder.repetition(Lattice{10'000'000, 20'000, {10, 0}, {0, 10}})});
  const LayoutIndex index(std::move(builder).finish("test", 1));
  const LayoutQuery query(index, {.top = 1});
  // It crosses each of the 20,000 rows within one copy, and its bounds hold 400 million.
  const PreparedPolygon corridor = polygon_of({{{0, 0}, {1, 0}, {300'001, 300'000}, {300'000, 300'000}}});
  EXPECT_EQ(query.count(corridor), 20'000);
  EXPECT_EQ(listed(query, corridor).size(), 20'000);
}

TEST(LayoutQuery, CountsCellsThatDoubleAtEveryLevel) {
  LayoutBuilder builder = builder_with_cells(61);
  for (CellId cell = 1; cell <= 60; ++cell) {
    const int step = 1 << ((cell - 1) / 2);
    builder.add_instance(cell, {cell - 1, {0, 0}});
    builder.add_instance(cell, {cell - 1, {cell % 2 == 0 ? step : 0, cell % 2 == 0 ? 0 : step}});
  }
  const LayoutIndex index(std::move(builder).finish("test", 1));
  EXPECT_EQ(LayoutQuery(index, {.top = 60}).count({{-1, -1}, {2e9, 2e9}}), std::uint64_t{1} << 60);
}

TEST(LayoutQuery, KeepsAListOfOffsetsCompactHoweverOftenItIsUsed) {
  LayoutBuilder builder = builder_with_cells(1);
  std::vector<Vector> offsets;
  for (std::int64_t i = 0; i < 3000; ++i) offsets.push_back({10 * i + i % 2, 0});
  const RepetitionId row = builder.repetition(offsets);
  for (std::int64_t y = 10; y <= 30'000; y += 10)
    builder.add_shape(0, {0, rectangle({0, y}, {2, y + 2}), row});
  const LayoutIndex index(std::move(builder).finish("test", 1));
  const LayoutQuery query(index, {.top = 0});

  EXPECT_LT(index.arrays().entries.bytes().size(), 200'000);
  const Box window{{13, 12}, {40.5, 30}};  // Columns 1 to 4 and rows 1 to 3.
  EXPECT_EQ(query.count(window), 12);
  EXPECT_EQ(listed(query, window).size(), 12);
  EXPECT_EQ(query.count({{13.5, 12}, {19.5, 30}}), 0);
  // Of row 1 it meets all, and of row 2 the columns from 2,700 on.
  EXPECT_EQ(
      query.count(polygon_of({{{0, 11}, {40'000, 11}, {40'000, 21}, {26'995, 21}, {26'995, 12}, {0, 12}}})),
      3300);
}

TEST(LayoutQuery, RoundsOnceAtTheTop) {
  LayoutBuilder builder = builder_with_cells(3);
  builder.add_instance(1, {0, {0, 0}, make_orientation(0, 0.2, false)});
  builder.add_instance(2, {1, {0, 0}, make_orientation(0, 10, false)});
  const LayoutIndex index(std::move(builder).finish("test", 1));
  const std::vector<Found> expected{found(0, {{0, 0}, {4, 0}, {4, 4}, {0, 4}})};
  EXPECT_EQ(listed(LayoutQuery(index, {.top = 2}), {{4, 4}, {9, 9}}), expected);
}

TEST(LayoutQuery, GivesRingsCounterclockwiseUnderAMirror) {
  LayoutBuilder builder = builder_with_cells(2);
  builder.add_shape(0, {0, builder.polygon(std::vector<Vector>{{0, 0}, {0, 4}, {4, 0}})});
  builder.add_instance(1, {0, {0, 0}, make_orientation(90, 1, true)});
  const LayoutIndex index(std::move(builder).finish("test", 1));
  std::vector<double> areas;
  LayoutQuery(index, {.top = 1}).visit({{0, 0}, {0, 0}}, [&](const PlacedShape& hit) {
    Ring ring;
    place(index.layout(), hit, ring);
    areas.push_back(signed_area(ring));
    return true;
  });
  EXPECT_EQ(areas, (std::vector<double>{4, 8}));
}

}  // namespace
}  // namespace mullion::detail::layout
