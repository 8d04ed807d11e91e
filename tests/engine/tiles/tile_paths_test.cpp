// Simplifying and snap rounding, against GEOS and winding numbers.

#include <geos_c.h>
#include <gtest/gtest.h>

#include <memory>
#include <random>
#include <string>

#include "engine/tiles/simplify.hpp"
#include "engine/tiles/snap_rounding.hpp"

namespace mullion::detail {
namespace {

using Geometry = std::unique_ptr<GEOSGeometry, void (*)(GEOSGeometry*)>;

Geometry from_wkt(const std::string& text) {
  initGEOS(nullptr, nullptr);
  return {GEOSGeomFromWKT(text.c_str()), GEOSGeom_destroy};
}

template <class Points>
std::string listed(const Points& points, bool closes) {
  std::string text = "(";
  for (std::size_t i = 0; i < points.size() + (closes ? 1 : 0); ++i) {
    const auto [x, y] = points[i % points.size()];
    text += (i == 0 ? "" : ",") + std::to_string(x) + ' ' + std::to_string(y);
  }
  return text + ')';
}

/// Twice the area by the surveyor's formula.
std::int64_t area_of(std::span<const TilePoint> ring) {
  std::int64_t sum = 0;
  for (TilePoint last = ring.back(); const TilePoint& p : ring) {
    sum += std::int64_t{last.x} * p.y - std::int64_t{p.x} * last.y;
    last = p;
  }
  return sum;
}

/// As a decoder reads them: a ring of positive area starts a polygon.
std::string as_polygons(const TilePaths& rings) {
  if (rings.ends.empty()) return "MULTIPOLYGON EMPTY";
  std::string text = "MULTIPOLYGON((" + listed(rings[0], true);
  for (std::size_t i = 1; i < rings.ends.size(); ++i)
    text += (area_of(rings[i]) > 0 ? "),(" : ",") + listed(rings[i], true);
  return text + "))";
}

/// The winding number, or nothing for a point that is too near the line of an edge.
std::optional<int> winding(const TilePaths& rings, const Point& p, double clearance) {
  int sum = 0;
  for (std::size_t i = 0; i < rings.ends.size(); ++i) {
    for (TilePoint a = rings[i].back(); const TilePoint& b : rings[i]) {
      const double left = (b.x - a.x) * (p.y - a.y) - (b.y - a.y) * (p.x - a.x);
      if (std::abs(left) < clearance * std::hypot(b.x - a.x, b.y - a.y)) return std::nullopt;
      if (a.y <= p.y && p.y < b.y && left > 0) ++sum;
      if (b.y <= p.y && p.y < a.y && left < 0) --sum;
      a = b;
    }
  }
  return sum;
}

TilePaths random_rings(std::mt19937& random, int size) {
  TilePaths rings;
  const auto place = [&] { return static_cast<std::int32_t>(random() % size) - size / 2; };
  for (auto count = 1 + random() % 3; count > 0; --count) {
    for (auto vertices = 3 + random() % 8; vertices > 0; --vertices) rings.extend({place(), place()});
    if (rings.points.back() == rings.points[rings.open_start()]) rings.points.pop_back();
    rings.close(3);
  }
  return rings;
}

TEST(SnapRounding, MakesValidPolygonsOfAnyRingsAndKeepsWhatTheyCover) {
  std::mt19937 random(1);
  int probes = 0;
  for (int round = 0; round < 6000; ++round) {
    const int size = std::array{3, 5, 9, 30, 200, 8000}[round % 6];
    const TilePaths rings = random_rings(random, size);
    TilePaths valid = rings;
    make_valid(valid);
    ASSERT_TRUE(valid.ends.empty() || area_of(valid[0]) > 0);
    ASSERT_EQ(GEOSisValid(from_wkt(as_polygons(valid)).get()), 1) << as_polygons(rings) << '\n'
                                                                  << as_polygons(valid);
    std::uniform_real_distribution<double> place(-size / 2.0, size / 2.0);
    for (int i = 0; i < 20; ++i) {
      const Point p{place(random), place(random)};
      if (const std::optional<int> before = winding(rings, p, 0.71)) {
        ASSERT_EQ(winding(valid, p, 0), *before != 0 ? 1 : 0) << as_polygons(rings);
        ++probes;
      }
    }
  }
  EXPECT_GT(probes, 30000);
}

TEST(SnapRounding, KeepsHolesAndIslandsWithTheirShells) {
  TilePaths rings;
  for (const int inset : {30, 10, 0, 20}) {
    const int high = 100 - inset;
    const bool is_hole = inset % 20 != 0;
    rings.points.insert(rings.points.end(), {{inset, inset}, {high, inset}, {high, high}, {inset, high}});
    if (is_hole) std::reverse(rings.points.end() - 4, rings.points.end());
    rings.close(3);
  }
  make_valid(rings);
  const Geometry expected = from_wkt(
      "MULTIPOLYGON(((0 0,100 0,100 100,0 100,0 0),(10 10,90 10,90 90,10 90,10 10)),"
      "((20 20,80 20,80 80,20 80,20 20),(30 30,70 30,70 70,30 70,30 30)))");
  ASSERT_EQ(GEOSisValid(from_wkt(as_polygons(rings)).get()), 1);
  EXPECT_EQ(GEOSEquals(from_wkt(as_polygons(rings)).get(), expected.get()), 1);
}

TEST(Simplify, StaysWithinTheToleranceAndRepeatsNoVertex) {
  std::mt19937 random(2);
  std::normal_distribution<double> turn(0, 0.4);
  for (int round = 0; round < 120; ++round) {
    const double tolerance = std::array{0.0, 0.9, 4.0}[round % 3];
    const double step = std::array{0.1, 0.7, 3.0, 20.0}[round % 4];
    std::vector<Point> path = {{turn(random), turn(random)}};
    for (double heading = 0; path.size() < (round < 3 ? 2500U : 80U); heading += turn(random)) {
      path.push_back({path.back().x + step * std::cos(heading), path.back().y + step * std::sin(heading)});
    }
    TilePaths out;
    simplify(path, tolerance, out);
    EXPECT_EQ(std::adjacent_find(out.points.begin(), out.points.end()), out.points.end());
    EXPECT_TRUE(tolerance < step || out.points.size() < path.size() / 2);
    out.points.push_back(out.points.back());  // GEOS wants two.
    double distance = 0;
    ASSERT_EQ(GEOSHausdorffDistanceDensify(from_wkt("LINESTRING" + listed(path, false)).get(),
                                           from_wkt("LINESTRING" + listed(out.points, false)).get(), 0.25,
                                           &distance),
              1);
    EXPECT_LE(distance, std::max(tolerance, std::sqrt(0.5)) + 1e-5);
  }
}

}  // namespace
}  // namespace mullion::detail
