// The nearest features against GEOS in the plane, and against PROJ's geodesics on the globe.

#include <fmt/core.h>
#include <geodesic.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "mullion/dataset.hpp"
#include "tests/io/maps/reference.hpp"
#include "tests/support/command.hpp"
#include "tests/support/files.hpp"
#include "tests/support/generators.hpp"

namespace mullion {
namespace {

using generators::Random;
using Distance = std::function<double(const reference::Feature&, const Point&)>;

double planar_distance(const reference::Feature& feature, const Point& p) {
  double distance = 0;
  GEOSDistance(feature.geometry.get(), reference::from_box({p, p}).get(), &distance);
  return distance;
}

double geodesic(const Point& a, const Point& b) {
  geod_geodesic wgs84{};
  geod_init(&wgs84, 6378137, 1 / 298.257223563);
  double metres = 0;
  geod_inverse(&wgs84, a.y, a.x, b.y, b.x, &metres, nullptr, nullptr);
  return metres;
}

/// Samples a segment, then more finely around the best sample.
double geodesic_distance(const Segment& s, const Point& p) {
  constexpr int steps = 12;
  double least = geodesic(s.a, p);
  double best = 0;
  for (int round = 0; round < 6; ++round) {
    const double middle = round == 0 ? 0.5 : best;
    for (int i = -steps; i <= steps; ++i) {
      const double t = std::clamp(middle + i * 0.5 / std::pow(steps, round + 1), 0.0, 1.0);
      const double distance = geodesic({std::lerp(s.a.x, s.b.x, t), std::lerp(s.a.y, s.b.y, t)}, p);
      if (distance < least) std::tie(least, best) = std::pair(distance, t);
    }
  }
  return least;
}

double geodesic_to_line(const reference::Feature& feature, const Point& p) {
  std::vector<double> to_vertex;
  to_vertex.reserve(feature.points.size());
  for (const Point& vertex : feature.points) to_vertex.push_back(geodesic(vertex, p));
  double least = *std::min_element(to_vertex.begin(), to_vertex.end());
  for (std::size_t i = 0; i < feature.segments.size(); ++i) {
    const auto& [a, b] = feature.segments[i];
    const double most_length = 112'000 * (std::abs(b.x - a.x) + std::abs(b.y - a.y));
    if (to_vertex[i] - most_length < least)
      least = std::min(least, geodesic_distance(feature.segments[i], p));
  }
  return least;
}

/// The ids of the file must be those of GDAL.
void compare(const std::string& path, const std::vector<Point>& points, const Distance& distance,
             double tolerance) {
  const std::vector<reference::Feature> features = reference::read(path).front().features;
  const Dataset dataset({path});
  const Query indexed(dataset);
  const Query scanned(Dataset({path}), {.expected_windows = 1});
  for (std::size_t i = 0; i < points.size(); ++i) {
    const std::size_t k = std::min(features.size(), std::vector<std::size_t>{1, 1, 5, 200}[i % 4]);
    std::map<std::int64_t, double> by_id;
    std::vector<double> expected;
    expected.reserve(features.size());
    for (const reference::Feature& feature : features)
      expected.push_back(by_id[feature.id] = distance(feature, points[i]));
    std::sort(expected.begin(), expected.end());
    std::array<std::vector<std::pair<std::int64_t, double>>, 2> found;
    for (const Query* query : {&indexed, &scanned}) {
      query->nearest(points[i], k, [&](const Feature& hit, double length) {
        found[query == &scanned ? 1 : 0].emplace_back(std::get<std::int64_t>(hit.id()), length);
        return true;
      });
    }
    SCOPED_TRACE(fmt::format("{} at {},{}", path, points[i].x, points[i].y));
    ASSERT_EQ(found[0], found[1]);
    ASSERT_EQ(found[0].size(), k);
    for (std::size_t rank = 0; rank < k; ++rank) {
      const auto [id, length] = found[0][rank];
      const double allowed = tolerance * length * (length > 19e6 ? 20 : 1) + 1e-6;
      ASSERT_NEAR(length, expected[rank], allowed);
      ASSERT_NEAR(length, by_id.at(id), allowed);
    }
  }
}

/// On vertices, between them, and far outside.
std::vector<Point> points_around(const std::string& path, int count) {
  const std::vector<reference::Feature> features = reference::read(path).front().features;
  const Box extent = Query(Dataset({path})).extent();
  Random random(1);
  std::vector<Point> points;
  for (int i = 0; i < count; ++i) {
    const Point vertex = random.pick(random.pick(features).points);
    const double reach = (extent.max.x - extent.min.x) * random.pick<double>({0, 0.001, 0.01, 0.1, 5});
    points.push_back({vertex.x + random.uniform(-1, 1) * reach, vertex.y + random.uniform(-1, 1) * reach});
  }
  return points;
}

void compare_in_the_plane(const std::string& source, const std::string& crs, int count) {
  const files::TempDir dir;
  const std::string path = dir.path("metres.gpkg");
  command::output_of(
      {"query", source, "--bbox=-180,-90,180,90", "--fields", "", "--to-crs", crs, "-o", path});
  compare(path, points_around(path, count), planar_distance, 1e-9);
}

TEST(Nearest, AgreesWithGeosOnTheTown) {
  compare_in_the_plane(files::in_repository("datasets/town.geojson"), "EPSG:32626", 400);
}

TEST(Nearest, AgreesWithGeosOnRealRoads) {
  SKIP_WITHOUT_DATA();
  compare_in_the_plane(files::in_data("roads/malta/gis.osm_roads_free_1.shp"), "EPSG:32633", 20);
  compare_in_the_plane(files::in_data("roads/north-dakota/tl_2021_38015_roads.zip"), "EPSG:32614", 30);
}

TEST(Nearest, AgreesWithGeodesicsOnRealRoads) {
  SKIP_WITHOUT_DATA();
  const files::TempDir dir;
  const std::string path = dir.path("part.gpkg");
  command::output_of({"query", files::in_data("roads/north-dakota/tl_2021_38015_roads.zip"),
                      "--bbox=-100.8,46.8,-100.78,46.82", "--clip", "-o", path});
  compare(path, points_around(path, 24), geodesic_to_line, 1e-4);
}

TEST(Nearest, AgreesWithGeodesicsAtThePolesAndTheAntimeridian) {
  Random random(1);
  const auto anywhere = [&] {
    const double x = random.pick<double>(
        {random.uniform(-180, 180), random.uniform(178, 182), random.uniform(-180, -178)});
    return Point{
        x, random.pick<double>({random.uniform(-90, 90), random.uniform(85, 90), random.uniform(-1, 1)})};
  };
  std::string lines;
  for (int i = 0; i < 150; ++i) {
    const Point a = anywhere();
    const double reach = random.pick<double>({0.01, 1, 60});
    const Point b{a.x + random.uniform(-reach, reach),
                  std::clamp(a.y + random.uniform(-reach, reach) / 4, -90.0, 90.0)};
    lines += fmt::format(R"({{"type":"Feature","id":{},"properties":{{}},"geometry":{{"type":"LineString",)"
                         R"("coordinates":[[{},{}],[{},{}]]}}}},)",
                         i, a.x, a.y, b.x, b.y);
  }
  lines.pop_back();
  std::vector<Point> points = {{0, 90}, {0, -90}, {180, 0}, {-180, 88}, {0, 0}, {539, 1}};
  while (points.size() < 40) points.push_back(anywhere());
  const files::TempDir dir;
  compare(dir.write("globe.geojson", R"({"type":"FeatureCollection","features":[)" + lines + "]}"), points,
          geodesic_to_line, 1e-4);
}

}  // namespace
}  // namespace mullion
