// Hits on real roads, and on the sample town, against GEOS.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "mullion/dataset.hpp"
#include "tests/io/maps/reference.hpp"
#include "tests/support/files.hpp"
#include "tests/support/generators.hpp"

namespace mullion {
namespace {

using generators::Random;
using Ids = std::vector<std::int64_t>;

/// One layer of a file, read by both sides.
class Comparison {
 public:
  Comparison(const Dataset& dataset, const reference::Layer& layer, const std::string& name)
      : features_(layer.features),
        touching_(dataset, {.layers = {name}}),
        overlapping_(dataset, {.layers = {name}, .match = Match::overlaps}),
        inside_(dataset, {.layers = {name}, .match = Match::inside}),
        segments_(dataset, {.layers = {name}, .segments = true}),
        clipped_(dataset, {.layers = {name}, .clip = true}) {
    touching_.visit(touching_.extent(), [&](const Feature& feature) {
      const std::size_t position = positions_.size();
      positions_.emplace(feature.id(), position);
      EXPECT_TRUE(std::ranges::equal(feature.points(), features_.at(position).points)) << position;
      return true;
    });
    EXPECT_EQ(positions_.size(), features_.size());
  }

  /// Lines and points too. Two in three have a corner exactly on a vertex.
  Box random_window(Random& random) const {
    const Box extent = touching_.extent();
    const double reach = (extent.max.x - extent.min.x) * std::exp2(random.uniform(-13, -4));
    Point corner = random.pick(random.pick(features_).points);
    if (random.integer(0, 2) == 0)
      corner = {corner.x + random.uniform(-reach, reach), corner.y + random.uniform(-reach, reach)};
    const auto across = [&](double from) {
      return random.integer(0, 9) == 0 ? from : from + random.uniform(-reach, reach);
    };
    const Point opposite{across(corner.x), across(corner.y)};
    return {{std::min(corner.x, opposite.x), std::min(corner.y, opposite.y)},
            {std::max(corner.x, opposite.x), std::max(corner.y, opposite.y)}};
  }

  /// Returns the number of hits.
  std::size_t check(const Box& box, bool with_clips) const {
    const reference::Window window(reference::from_box(box));
    const Ids hits = expected(window);
    EXPECT_EQ(found(touching_, box), hits);
    EXPECT_EQ(found(inside_, box), those(hits, [&](const auto& f) { return window.covers(f); }));
    check_segments(box, window, hits);
    if (box.min.x == box.max.x || box.min.y == box.max.y) {
      EXPECT_EQ(found(overlapping_, box), Ids());
      return hits.size();
    }
    const reference::Window interior(
        reference::from_box({{std::nextafter(box.min.x, box.max.x), std::nextafter(box.min.y, box.max.y)},
                             {std::nextafter(box.max.x, box.min.x), std::nextafter(box.max.y, box.min.y)}}));
    EXPECT_EQ(found(overlapping_, box), those(hits, [&](const auto& f) { return interior.meets(f); }));
    if (with_clips) check_clips(box, window, hits);
    return hits.size();
  }

  /// A star with a hole, one of whose tips is on a vertex.
  void check_polygon(Random& random) const {
    const Point tip = random.pick(random.pick(features_).points);
    const double radius =
        (touching_.extent().max.x - touching_.extent().min.x) * std::exp2(random.uniform(-10, -3));
    const int corners = random.pick<int>({5, 12, 150});
    std::string wkt = "POLYGON (";
    for (const double size : {1.0, 0.2}) {
      std::vector<Point> ring;
      for (int i = 0; i < corners; ++i) {
        const double angle = 2 * std::numbers::pi * i / corners;
        const double length = size * radius * (i == 0 ? 1 : random.uniform(0.5, 1));
        ring.push_back({tip.x + (length * std::cos(angle) - radius), tip.y + length * std::sin(angle)});
      }
      wkt += size == 1 ? "(" : ",(";
      for (int i = 0; i <= corners; ++i)
        wkt += fmt::format("{} {}{}", ring[i % corners].x, ring[i % corners].y, i < corners ? ',' : ')');
    }
    const PolygonWindow polygon = read_polygon(wkt + ")");
    const reference::Window window(reference::from_wkt(wkt + ")"));
    const Ids hits = expected(window);
    EXPECT_FALSE(hits.empty());
    EXPECT_EQ(found(touching_, polygon), hits);
    EXPECT_EQ(found(inside_, polygon), those(hits, [&](const auto& f) { return window.covers(f); }));
    check_segments(polygon, window, hits);
  }

 private:
  [[nodiscard]] Ids expected(const reference::Window& window) const {
    Ids hits;
    for (std::int64_t i = 0; i < std::ssize(features_); ++i) {
      if (window.may_meet(features_[i].bounds) && window.meets(features_[i])) hits.push_back(i);
    }
    return hits;
  }

  template <class Test>
  [[nodiscard]] Ids those(Ids ids, Test test) const {
    std::erase_if(ids, [&](std::int64_t i) { return !test(features_[i]); });
    return ids;
  }

  /// A segment is its feature's position, and then its number.
  template <class Window>
  [[nodiscard]] Ids found(const Query& query, const Window& window) const {
    Ids ids;
    std::uint64_t hits = 0;
    query.visit(window, [&](const Feature& feature) {
      ids.push_back(positions_.at(feature.id()));
      if (&query == &segments_) ids.push_back(std::get<std::int64_t>(feature.property("segment")));
      return ++hits > 0;
    });
    EXPECT_EQ(query.count(window), hits);
    return ids;
  }

  template <class Window>
  void check_segments(const Window& ours, const reference::Window& window, const Ids& hits) const {
    Ids segments;
    for (const std::int64_t hit : hits) {
      for (std::int64_t i = 0; i < std::ssize(features_[hit].segments); ++i) {
        if (window.meets(features_[hit].segments[i])) segments.insert(segments.end(), {hit, i});
      }
    }
    EXPECT_EQ(found(segments_, ours), segments);
  }

  void check_clips(const Box& box, const reference::Window& window, const Ids& hits) const {
    std::map<std::int64_t, double> sizes;
    clipped_.visit(box, [&](const Feature& feature) {
      for (const Point& p : feature.points()) EXPECT_TRUE(window.may_meet({p, p}));
      sizes[positions_.at(feature.id())] = reference::measure(reference::from_wkt(feature.wkt()));
      return true;
    });
    for (const std::int64_t hit : hits) {
      // GEOS merges the stretches that a line repeats, and can't cut what isn't valid.
      const GEOSGeometry* whole = features_[hit].geometry.get();
      if (GEOSGeomTypeId(whole) == GEOS_GEOMETRYCOLLECTION || GEOSisValid(whole) != 1 ||
          GEOSisSimple(whole) != 1)
        continue;
      const reference::Geometry part = reference::own(GEOSIntersection(whole, window.geometry().get()));
      const bool is_graze = GEOSGeom_getDimensions(part.get()) < GEOSGeom_getDimensions(whole);
      const double size = is_graze ? 0 : reference::measure(part);
      EXPECT_NEAR(sizes[hit], size, 1e-6 * size + 1e-13) << hit;
    }
  }

  const std::vector<reference::Feature>& features_;
  Query touching_;
  Query overlapping_;
  Query inside_;
  Query segments_;
  Query clipped_;
  std::map<Attribute, std::int64_t> positions_;
};

void compare(const std::string& path) {
  const Dataset dataset({path});
  const std::vector<reference::Layer> layers = reference::read(path);
  ASSERT_FALSE(layers.empty());
  for (const reference::Layer& layer : layers) {
    SCOPED_TRACE(path + ", layer " + layer.name);
    const Comparison comparison(dataset, layer, layers.size() == 1 ? dataset.layers().front() : layer.name);
    Random random(1);
    std::size_t hits = 0;
    for (int i = 0; i < 1000; ++i) {
      hits += comparison.check(comparison.random_window(random), i % 10 == 0);
      if (i % 100 == 0) comparison.check_polygon(random);
      ASSERT_FALSE(testing::Test::HasFailure()) << "window " << i;
    }
    EXPECT_GT(hits, 600);
  }
}

void compare_roads(const std::string& name) {
  SKIP_WITHOUT_DATA();
  compare(files::in_data("roads/" + name));
}

TEST(Geos, AgreesOnTheTown) { compare(files::in_repository("datasets/town.geojson")); }
TEST(Geos, AgreesOnCambridge) { compare_roads("cambridge.geojson"); }
TEST(Geos, AgreesOnManassasPark) { compare_roads("manassas-park.geojson"); }
TEST(Geos, AgreesOnMalta) { compare_roads("malta/gis.osm_roads_free_1.shp"); }
TEST(Geos, AgreesOnMonaco) { compare_roads("monaco.osm.pbf"); }
TEST(Geos, AgreesOnPorto) { compare_roads("porto.osm.pbf"); }
TEST(Geos, AgreesOnBorders) { compare_roads("world-borders/ne_110m_admin_0_boundary_lines_land.shp"); }

TEST(Geos, AgreesOnEachCountyOfNorthDakota) {
  SKIP_WITHOUT_DATA();
  for (int county = 38001; county <= 38105; county += 2)
    compare_roads("north-dakota/tl_2021_" + std::to_string(county) + "_roads.zip");
}

}  // namespace
}  // namespace mullion
