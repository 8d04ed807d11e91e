// Windows in another CRS. A point is a hit if, converted to the window's CRS, it lies in the window.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "mullion/dataset.hpp"
#include "tests/support/command.hpp"
#include "tests/support/files.hpp"
#include "tests/support/generators.hpp"

namespace mullion {
namespace {

struct Case {
  std::string name;
  std::string data_crs;
  std::string window_crs;
  Box spread;  ///< Of the points, in the window's CRS. Many lie close to the window's edges.
  Box window;
};

class OtherCrs : public testing::TestWithParam<Case> {};

TEST_P(OtherCrs, FindsThePointsThatLieInTheWindowThere) {
  const Case& test = GetParam();
  Box window = test.window;
  if (window.min.x > window.max.x) window.max.x += 360;
  const Box reached{{std::max(window.min.x, test.spread.min.x), std::max(window.min.y, test.spread.min.y)},
                    {std::min(window.max.x, test.spread.max.x), std::min(window.max.y, test.spread.max.y)}};
  const double margin = 3e-6 * std::hypot(reached.max.x - reached.min.x, reached.max.y - reached.min.y);
  generators::Random random(1);
  std::string rows = "x,y\n";
  std::set<std::int64_t> expected;
  for (std::int64_t row = 1; row <= 2000; ++row) {
    Point p{random.uniform(test.spread.min.x, test.spread.max.x),
            random.uniform(test.spread.min.y, test.spread.max.y)};
    const auto axis = row % 2 == 0 ? &Point::x : &Point::y;
    const double close =
        (row % 4 < 2 ? window.min : window.max).*axis + random.pick<double>({-margin, margin});
    if (row % 3 == 0 && test.spread.min.*axis < close - 2 * margin &&
        close + 2 * margin < test.spread.max.*axis)
      p.*axis = close;
    rows += fmt::format("{},{}\n", p.x, p.y);
    const bool is_world_wide = window.max.x - window.min.x == 360;
    if ((is_world_wide || (window.min.x <= p.x && p.x <= window.max.x)) && window.min.y <= p.y &&
        p.y <= window.max.y)
      expected.insert(row);
  }
  const files::TempDir dir;
  const auto converted = command::run({"ogr2ogr", dir.path("data.gpkg"), dir.write("data.csv", rows), "-oo",
                                       "X_POSSIBLE_NAMES=x", "-oo", "Y_POSSIBLE_NAMES=y", "-s_srs",
                                       test.window_crs, "-t_srs", test.data_crs});
  ASSERT_EQ(converted.status, 0) << converted.err;

  const Query query(Dataset({dir.path("data.gpkg")}), {.bbox_crs = test.window_crs});
  std::set<std::int64_t> found;
  const auto note = [&](const Feature& hit) { return found.insert(std::get<std::int64_t>(hit.id())).second; };
  query.visit(test.window, note);
  EXPECT_GT(expected.size(), 100);
  EXPECT_TRUE(found == expected) << found.size() << " of " << expected.size();

  found.clear();
  const auto& [min, max] = window;
  query.visit(PolygonWindow(Polygon{{min, {max.x, min.y}, max, {min.x, max.y}}}), note);
  EXPECT_TRUE(found == expected) << "as a polygon: " << found.size() << " of " << expected.size();
}

INSTANTIATE_TEST_SUITE_P(
    Each, OtherCrs,
    testing::ValuesIn(std::vector<Case>{
        {"DegreesOnAZone", "EPSG:32614", "EPSG:4326", {{-104, 45}, {-96, 49}}, {{-103, 46}, {-97, 48}}},
        {"AZoneOnDegrees", "EPSG:4326", "EPSG:32614", {{1e5, 5e6}, {9e5, 55e5}}, {{2e5, 51e5}, {8e5, 54e5}}},
        {"TheWorldOnAZone", "EPSG:32614", "EPSG:4326", {{-104, 45}, {-96, 49}}, {{-180, -90}, {180, 90}}},
        {"AHemisphereOnAZone", "EPSG:32614", "EPSG:4326", {{-104, 45}, {-96, 49}}, {{-100, -90}, {80, 90}}},
        {"ATileOnDegrees", "EPSG:4326", "EPSG:3857", {{-2e7, -2e7}, {2e7, 2e7}}, {{0, 0}, {1e7, 1e7}}},
        {"TheTopTileOnDegrees",
         "EPSG:4326",
         "EPSG:3857",
         {{-2e7, -2e7}, {2e7, 2e7}},
         {{-20037508.342789244, -20037508.342789244}, {20037508.342789244, 20037508.342789244}}},
        {"TheWorldOnMercator", "EPSG:3857", "EPSG:4326", {{-180, -80}, {180, 80}}, {{-180, -90}, {180, 90}}},
        {"ThePacificOnMercator", "EPSG:3857", "EPSG:4326", {{0, -60}, {360, 60}}, {{140, -40}, {-120, 30}}},
        {"ThePacificOnAZone", "EPSG:32760", "EPSG:4326", {{174, -20}, {184, -15}}, {{178, -19}, {-179, -16}}},
        {"AZoneAcrossTheAntimeridian",
         "EPSG:4326",
         "EPSG:32760",
         {{4e5, 79e5}, {12e5, 83e5}},
         {{6e5, 80e5}, {1e6, 82e5}}},
        {"ASquareAroundThePole",
         "EPSG:4326",
         "EPSG:3413",
         {{-2e6, -2e6}, {2e6, 2e6}},
         {{-1e6, -5e5}, {1e6, 15e5}}},
        {"ACapOnAPolarMap", "EPSG:3031", "EPSG:4326", {{-180, -90}, {180, -60}}, {{-180, -90}, {180, -75}}},
    }),
    [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace mullion
