// Odd files from other projects' test suites.

#include <gtest/gtest.h>

#include <map>

#include "mullion/dataset.hpp"
#include "tests/io/maps/reference.hpp"
#include "tests/support/command.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace mullion {
namespace {

class MapSamples : public testing::Test {
 protected:
  void SetUp() override { SKIP_WITHOUT_DATA(); }

  static std::string sample(const std::string& name) { return files::in_data("formats/gis/" + name); }

  static std::vector<std::vector<Point>> vertices(const std::string& path) {
    std::vector<std::vector<Point>> all;
    const Dataset dataset({path}, {.on_warning = [](std::string_view) {}});
    Query(dataset).visit({{-1e9, -1e9}, {1e9, 1e9}}, [&](const Feature& feature) {
      all.emplace_back(feature.points().begin(), feature.points().end());
      return true;
    });
    return all;
  }

  static command::Result as_csv(const std::string& name) {
    return command::mullion({"query", sample(name), "--bbox=-1e9,-1e9,1e9,1e9", "-f", "csv"});
  }
};

TEST_F(MapSamples, HaveTheVerticesThatGdalReads) {
  // GDAL needs a .shx, reads only the first of several JSON documents, and gives surfaces that GEOS lacks.
  const std::map<std::string, std::size_t> counted_in_the_file = {{"no_shx.shp", 2},
                                                                  {"latin1.shp", 1},
                                                                  {"number-null-property.shp", 4},
                                                                  {"polylinem.shp", 2},
                                                                  {"multipatch.shp", 1},
                                                                  {"geojsonvt_empty-coords.json", 0},
                                                                  {"tippecanoe_bare.json", 4},
                                                                  {"tippecanoe_empty-linestring.json", 5},
                                                                  {"tippecanoe_id.json", 8}};
  int compared = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(sample(""))) {
    const std::string path = entry.path();
    if (!path.ends_with(".shp") && !path.ends_with(".SHP") && !path.ends_with(".json") &&
        !path.ends_with(".geojson"))
      continue;
    ++compared;
    if (const auto known = counted_in_the_file.find(entry.path().filename());
        known != counted_in_the_file.end()) {
      EXPECT_EQ(vertices(path).size(), known->second) << path;
      continue;
    }
    std::vector<std::vector<Point>> expected;
    for (const reference::Layer& layer : reference::read(path)) {
      for (const reference::Feature& feature : layer.features) expected.push_back(feature.points);
    }
    EXPECT_TRUE(vertices(path) == expected) << path;
  }
  EXPECT_GE(compared, 43);
}

TEST_F(MapSamples, KeepTheirAttributesAndHeights) {
  for (const auto& [name, part] : std::map<std::string, std::string>{
           {"codepage/big5.shp", "\n0,國語,"},
           {"codepage/ldid_chinese.shp", "\n0,简体,"},
           {"shp/utf8-property.shp", "id,☃,WKT\n0,ηελλο ςορλδ,"},
           {"shp/latin1-property.shp", "\n0,México,"},
           {"shp/latin1.shp", ",Ñandú,"},
           {"shp/date-property.shp", "\n0,2013-01-02,"},
           {"shp/mixed-properties.shp", "\n0,,,\"POINT (1 2)\"\n1,42,,"},
           {"shp/null.shp", "\n0,0,\"POINT (1 2)\"\n2,2,"},
           {"shp/linez.shp", "MULTILINESTRING Z ((1 5 18,5 5 20,"},
           {"derived/no_shx.shp", "\n1,1,\"MULTILINESTRING ((11 12,13 14),(15 16,17 18,19 20))\""},
           {"geojson/geojsonvt_ids.json", "\nguid,"},
       }) {
    EXPECT_TRUE(has_text(as_csv(name).out, part)) << name;
  }
}

TEST_F(MapSamples, SayWhatIsLeftOutOrAssumed) {
  EXPECT_TRUE(has_text(as_csv("shp/linem.shp").err, "M values of 1 feature are left out"));
  EXPECT_TRUE(has_text(as_csv("shp/latin1.shp").err, "Windows-1252 was assumed"));
  EXPECT_TRUE(has_text(as_csv("derived/no_dbf.shp").err, "no .dbf"));
  EXPECT_TRUE(has_text(as_csv("geojson/geojsonvt_feature-null-geometry.json").err, "null or empty geometry"));
  EXPECT_TRUE(has_text(command::mullion({"info", sample("shp/null.shp")}).err, "4 features with a null"));
}

TEST_F(MapSamples, KeepTheirCrs) {
  EXPECT_EQ(Dataset({sample("derived/legacy_crs_3857.geojson")}).crs(), "EPSG:3857");
  EXPECT_EQ(Dataset({files::in_data("roads/manassas-park.geojson")}).crs(), "EPSG:4269");
  EXPECT_EQ(Dataset({sample("derived/UPPER.SHP")}).crs(), "EPSG:4326");
  EXPECT_EQ(Dataset({sample("codepage/big5.shp")}).crs(), "");
}

TEST_F(MapSamples, CountiesFormOneLayer) {
  std::vector<std::string> words = {"info"};
  for (int county = 38001; county <= 38105; county += 2)
    words.push_back(files::in_data("roads/north-dakota/tl_2021_" + std::to_string(county) + "_roads.zip"));
  EXPECT_TRUE(has_text(command::output_of(words),
                       "Layers     1\n  tl_2021_38001_roads  247,479 features, 3,732,041 segments\n"));
}

TEST_F(MapSamples, OpenStreetMapHasItsRoads) {
  const std::string info = command::output_of(
      {"info", files::in_data("roads/monaco.osm.pbf"), "--layer", "lines", "--where", "highway IS NOT NULL"});
  EXPECT_TRUE(has_text(info, "2,361 features, 10,951 segments"));
}

TEST_F(MapSamples, TruncatedOpenStreetMapIsRefused) {
  const files::TempDir dir;
  const std::string whole = files::read(files::in_data("roads/monaco.osm.pbf"));
  for (const std::size_t size : {std::size_t{40}, whole.size() / 2, whole.size() - 10}) {
    const std::string path = dir.write("cut.osm.pbf", whole.substr(0, size));
    EXPECT_TRUE(fails_with<InputError>([&] { Dataset({path}); }, "truncated")) << size;
  }
}

}  // namespace
}  // namespace mullion
