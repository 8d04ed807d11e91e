// Clipping and covered area, against GEOS's overlay.

#include "engine/clip/clip.hpp"

#include <geos_c.h>
#include <gtest/gtest.h>

#include <memory>
#include <string>

#include "engine/clip/covered_area.hpp"
#include "engine/geometry/box.hpp"
#include "tests/support/generators.hpp"

namespace mullion::detail {
namespace {

using generators::Random;
using Geometry = std::shared_ptr<GEOSGeometry>;

Geometry own(GEOSGeometry* geometry) { return {geometry, GEOSGeom_destroy}; }

GEOSCoordSequence* sequence(std::span<const Point> points) {
  return GEOSCoordSeq_copyFromBuffer(&points.front().x, static_cast<unsigned>(points.size()), 0, 0);
}

Geometry polygon(std::span<const Point> ring) {
  return own(GEOSGeom_createPolygon(GEOSGeom_createLinearRing(sequence(ring)), nullptr, 0));
}

Ring ring_of(const Box& b) { return {b.min, {b.max.x, b.min.y}, b.max, {b.min.x, b.max.y}, b.min}; }

double area_of(const Geometry& geometry) {
  double result = 0;
  GEOSArea(geometry.get(), &result);
  return result;
}

void add_ring(const GEOSGeometry* ring, Shape& shape) {
  const auto size = static_cast<std::uint32_t>(GEOSGeomGetNumPoints(ring));
  shape.nodes.push_back({NodeType::ring, size});
  shape.points.resize(shape.points.size() + size);
  GEOSCoordSeq_copyToBuffer(GEOSGeom_getCoordSeq(ring), &shape.points[shape.points.size() - size].x, 0, 0);
}

Shape to_shape(const Geometry& polygons) {
  Shape shape;
  const int count = GEOSGetNumGeometries(polygons.get());
  shape.nodes.push_back({NodeType::multi_polygon, static_cast<std::uint32_t>(count)});
  for (int i = 0; i < count; ++i) {
    const GEOSGeometry* part = GEOSGetGeometryN(polygons.get(), i);
    const int holes = GEOSGetNumInteriorRings(part);
    shape.nodes.push_back({NodeType::polygon, static_cast<std::uint32_t>(holes + 1)});
    add_ring(GEOSGetExteriorRing(part), shape);
    for (int k = 0; k < holes; ++k) add_ring(GEOSGetInteriorRingN(part, k), shape);
  }
  return shape;
}

Geometry to_geos(const Shape& shape) {
  std::vector<GEOSGeometry*> polygons;
  std::span<const Point> points = shape.points;
  for (std::size_t i = 0; i < shape.nodes.size(); ++i) {
    if (shape.nodes[i].type != NodeType::polygon) continue;
    std::vector<GEOSGeometry*> rings;
    for (const ShapeNode& ring : std::span(shape.nodes).subspan(i + 1, shape.nodes[i].size)) {
      rings.push_back(GEOSGeom_createLinearRing(sequence(points.first(ring.size))));
      points = points.subspan(ring.size);
    }
    polygons.push_back(
        GEOSGeom_createPolygon(rings[0], rings.data() + 1, static_cast<unsigned>(rings.size() - 1)));
  }
  return own(
      GEOSGeom_createCollection(GEOS_MULTIPOLYGON, polygons.data(), static_cast<unsigned>(polygons.size())));
}

/// On the lattice, edges run along axes and diagonals, so that every crossing is exact and ties abound.
class Drawing {
 public:
  Drawing(std::uint64_t seed, bool on_lattice) : random_(seed), on_lattice_(on_lattice) {}

  Box box() {
    const Point a = point();
    const Point b = point();
    return {{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x) + 1, std::max(a.y, b.y) + 1}};
  }

  Ring piece() {
    const Point p = point();
    const double r = random_.integer(1, 3);
    if (random_.integer(0, 1) == 0) return ring_of({p, {p.x + r, p.y + random_.integer(1, 4)}});
    if (!on_lattice_) return {p, point(), point(), p};
    return {{p.x - r, p.y}, {p.x, p.y + r}, {p.x + r, p.y}, {p.x, p.y - r}, {p.x - r, p.y}};
  }

  /// Valid, with many parts and holes that touch.
  Geometry polygons() {
    Geometry result = polygon(ring_of({{0, 0}, {12, 12}}));
    for (int i = random_.integer(1, 14); i > 0; --i) {
      result = own(GEOSSymDifference(result.get(), polygon(piece()).get()));
    }
    return result;
  }

 private:
  Point point() {
    const auto coordinate = [&] { return on_lattice_ ? random_.integer(-1, 12) : random_.uniform(-1, 12); };
    return {coordinate(), coordinate()};
  }

  Random random_;
  bool on_lattice_;
};

class Clip : public testing::Test {
 protected:
  void SetUp() override { initGEOS(nullptr, nullptr); }
  void TearDown() override { finishGEOS(); }

  static Shape clipped(const Shape& shape, const Box& window) {
    Shape out;
    clip(shape.view(), window, out);
    return out;
  }
};

TEST_F(Clip, PolygonsStayValidAndEqualTheIntersection) {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    Drawing drawing(seed, seed % 4 != 0);
    const Geometry whole = drawing.polygons();
    for (int i = 0; i < 8; ++i) {
      const Box window = drawing.box();
      const Geometry ours = to_geos(clipped(to_shape(whole), window));
      ASSERT_EQ(GEOSisValid(ours.get()), 1) << "seed " << seed << ": " << GEOSisValidReason(ours.get());
      const Geometry expected = own(GEOSIntersection(whole.get(), polygon(ring_of(window)).get()));
      ASSERT_NEAR(area_of(ours), area_of(expected), 1e-9) << "seed " << seed;
      ASSERT_NEAR(area_of(own(GEOSDifference(ours.get(), whole.get()))), 0, 1e-9) << "seed " << seed;
      ASSERT_NEAR(area_of(own(GEOSDifference(ours.get(), polygon(ring_of(window)).get()))), 0, 1e-9);
    }
  }
}

TEST_F(Clip, AKeyholeBecomesAHole) {
  const Shape keyhole{
      {{NodeType::polygon, 1}, {NodeType::ring, 12}},
      {{0, 0}, {9, 0}, {9, 9}, {0, 9}, {0, 3}, {3, 3}, {3, 6}, {6, 6}, {6, 3}, {3, 3}, {0, 3}, {0, 0}},
      {}};
  const Shape piece = clipped(keyhole, {{1, 1}, {8, 8}});
  EXPECT_EQ(piece.nodes.front(), (ShapeNode{NodeType::polygon, 2}));
  EXPECT_EQ(GEOSisValid(to_geos(piece).get()), 1);
  EXPECT_EQ(area_of(to_geos(piece)), 49 - 9);
}

TEST_F(Clip, ACutThatRunsOnIntoAnEdgeOfItsHoleLeavesNoSpike) {
  Ring ring{{0, 0}, {9, 0}, {9, 9}, {0, 9}, {0, 6}, {6, 6}, {6, 3}, {3, 3}, {3, 6}, {0, 6}, {0, 0}};
  for (int turn = 0; turn < 4; ++turn) {
    const Shape piece = clipped({{{NodeType::polygon, 1}, {NodeType::ring, 11}}, ring, {}}, {{1, 1}, {8, 8}});
    EXPECT_EQ(piece.nodes.back(), (ShapeNode{NodeType::ring, 5}));
    EXPECT_EQ(GEOSisValid(to_geos(piece).get()), 1);
    EXPECT_EQ(area_of(to_geos(piece)), 49 - 9);
    for (Point& p : ring) p = {9 - p.y, p.x};
  }
}

TEST_F(Clip, APolygonThatCrossesItselfKeepsItsArea) {
  const Shape bow_tie{
      {{NodeType::polygon, 1}, {NodeType::ring, 5}}, {{0, 0}, {8, 8}, {8, 0}, {0, 8}, {0, 0}}, {}};
  const Box window{{2, -1}, {7, 9}};
  EXPECT_EQ(covered_area({{}, {clipped(bow_tie, window).points}}, {{-9, -9}, {19, 19}}), 4 + 9);
}

TEST_F(Clip, ALineFallsApartAndKeepsItsHeights) {
  const Shape line{{{NodeType::line, 4}}, {{-2, 1}, {6, 1}, {6, 3}, {2, 3}}, {0, 8, 10, 14}};
  const Shape parts = clipped(line, {{0, 0}, {4, 4}});
  EXPECT_EQ(parts.nodes,
            (std::vector<ShapeNode>{{NodeType::multi_line, 2}, {NodeType::line, 2}, {NodeType::line, 2}}));
  EXPECT_EQ(parts.points, (std::vector<Point>{{0, 1}, {4, 1}, {4, 3}, {2, 3}}));
  EXPECT_EQ(parts.z, (std::vector<double>{2, 6, 12, 14}));
  EXPECT_EQ(clipped(line, {{5, 0}, {9, 2}}).nodes, (std::vector<ShapeNode>{{NodeType::line, 3}}));
}

TEST_F(Clip, ACollectionLosesWhatIsOutsideOrOnlyTouches) {
  const Shape collection{{{NodeType::collection, 3},
                          {NodeType::multi_point, 2},
                          {NodeType::point, 1},
                          {NodeType::point, 1},
                          {NodeType::line, 2},
                          {NodeType::polygon, 1},
                          {NodeType::ring, 4}},
                         {{9, 9}, {4, 4}, {4, 2}, {7, 2}, {4, 0}, {8, 0}, {4, 4}, {4, 0}},
                         {}};
  const Shape rest = clipped(collection, {{0, 0}, {4, 4}});
  EXPECT_EQ(rest.nodes, (std::vector<ShapeNode>{
                            {NodeType::collection, 1}, {NodeType::multi_point, 1}, {NodeType::point, 1}}));
  EXPECT_EQ(rest.points, (std::vector<Point>{{4, 4}}));
  EXPECT_TRUE(clipped(collection, {{0, 0}, {1, 1}}).nodes.empty());
}

TEST_F(Clip, CoveredAreaEqualsThatOfTheUnion) {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    Drawing drawing(seed, seed % 2 == 0);
    FilledShapes cover;
    Geometry all = own(GEOSGeom_createEmptyPolygon());
    for (std::uint64_t i = 0; i < seed % 60; ++i) {
      const Ring ring = drawing.piece();
      all = own(GEOSUnion(all.get(), polygon(ring).get()));
      if (ring == ring_of(bounds(ring))) {
        cover.boxes.insert(cover.boxes.end(), 1 + i % 3, bounds(ring));
      } else {
        cover.rings.insert(cover.rings.end(), 1 + i % 3, ring);
      }
    }
    const Box window = seed % 3 == 0 ? Box{{-5, -5}, {20, 20}} : drawing.box();
    const Geometry expected = own(GEOSIntersection(all.get(), polygon(ring_of(window)).get()));
    ASSERT_NEAR(covered_area(cover, window), area_of(expected), 1e-9) << "seed " << seed;
  }
}

}  // namespace
}  // namespace mullion::detail
