// The formats that come through GDAL, as ogr2ogr writes them, and several files as one source.

#include <gtest/gtest.h>

#include "tests/io/maps/listing.hpp"
#include "tests/support/files.hpp"

namespace mullion {
namespace {

using command::output_of;

class Maps : public testing::Test {
 protected:
  std::string converted(const std::string& source, const std::string& name,
                        std::vector<std::string> words = {}) {
    words.insert(words.begin(), {"ogr2ogr", dir.path(name), source});
    const command::Result result = command::run(words);
    EXPECT_EQ(result.status, 0) << result.err;
    return dir.path(name);
  }

  std::string points(const std::string& name, const std::string& field, const std::string& position) {
    return dir.write(name, R"({"type":"Feature","properties":{")" + field +
                               R"(":1},"geometry":{"type":"Point","coordinates":[)" + position + "]}}");
  }

  /// Each format numbers its features in its own way.
  static std::string without_ids(const std::string& csv) {
    std::string rest;
    for (std::size_t at = 0; at < csv.size(); at = csv.find('\n', at) + 1) {
      at = csv.find(',', at);
      rest += csv.substr(at, csv.find('\n', at) + 1 - at);
    }
    return rest;
  }

  files::TempDir dir;
  const std::string town = files::in_repository("datasets/town.geojson");
};

TEST_F(Maps, EachFormatGivesTheFeaturesThatWentIn) {
  const std::string roads = converted(town, "roads.geojson", {"-where", "kind = 'road'"});
  for (const auto& [source, name] : std::vector<std::pair<std::string, std::string>>{
           {town, "town.gpkg"}, {town, "town.fgb"}, {roads, "roads.shp"}, {roads, "roads.shp.zip"}}) {
    std::vector<std::string> options;
    if (name == "town.fgb") options = {"-lco", "SPATIAL_INDEX=NO"};
    const std::string path = converted(source, name, options);
    const std::string fields = source == town ? "--fields=kind,name,lanes,floors" : "--fields=name,lanes";
    const command::Result result = list_all({path, fields});
    EXPECT_TRUE(without_ids(result.out) == without_ids(list_all({source, fields}).out)) << name;
    EXPECT_EQ(result.err, "");
    EXPECT_TRUE(has_text(output_of({"info", path}), "(EPSG:4326)")) << name;
  }
}

TEST_F(Maps, OneWindowSkipsFeaturesAndStillGivesTheAnswerOfAnIndex) {
  const std::string roads = converted(town, "roads.shp", {"-where", "kind = 'road'"});
  for (const std::string& path : {converted(town, "town.gpkg"), converted(town, "town.fgb"), roads}) {
    output_of({"build", path, "-o", dir.path("saved.mullion")});
    // The second and third only touch a vertex.
    for (const char* window :
         {"-30.008,40.002,-29.995,40.009", "-31,39,-30.01,40.001", "-30.01,40.001,-30.01,40.001"}) {
      const std::string hits = output_of({"query", path, "--bbox", window});
      EXPECT_EQ(hits, output_of({"query", dir.path("saved.mullion"), "--bbox", window})) << path;
      EXPECT_TRUE(has_text(hits, "Street"));
    }
  }
}

TEST_F(Maps, TypesHeightsAndTheCrsAreKept) {
  const std::string members = R"("properties":{"i":5000000000,"r":0.5,"b":true,"d":"2020-02-29",)"
                              R"("t":"2020-02-29T12:30:00Z","s":"Łódź"},)"
                              R"("geometry":{"type":"LineString","coordinates":[[1,2,3],[4,5,6]]}})";
  const std::string source = dir.write("one.geojson", R"({"type":"Feature","id":41,)" + members);
  const std::string path = converted(source, "one.gpkg", {"-preserve_fid", "-a_srs", "EPSG:25832"});
  const std::string listing = list_all({path, "-f", "geojson"}).out;
  EXPECT_TRUE(has_text(listing, R"("id":41,)" + members));
  EXPECT_TRUE(has_text(listing, "urn:ogc:def:crs:EPSG::25832"));
}

TEST_F(Maps, OpenStreetMapHasALayerForEachKindOfThing) {
  const std::string path = dir.write("street.osm", R"(<?xml version="1.0"?><osm version="0.6">
    <node id="1" lon="1" lat="2"/><node id="2" lon="3" lat="4"><tag k="highway" v="stop"/></node>
    <way id="9"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way></osm>)");
  EXPECT_EQ(list_all({path, "-f", "ids"}).out, "points:2\nlines:9\n");
  EXPECT_EQ(list_all({path, "--layer", "lines", "--fields", "highway"}).out,
            "id,highway,WKT\n9,primary,\"LINESTRING (1 2,3 4)\"\n");
}

TEST_F(Maps, FilesWithTheSameFieldsFormOneLayer) {
  const std::string a = points("a.json", "n", "1,1");
  const std::string b = points("b.json", "n", "2,2");
  const std::string c = points("c.json", "other", "3,3");
  EXPECT_EQ(list_all({a, b, "-f", "ids"}).out, a + ":0\n" + b + ":0\n");
  EXPECT_EQ(list_all({a, c, b, "--layer", "a"}).out, "id,n,WKT\n0,1,\"POINT (1 1)\"\n0,1,\"POINT (2 2)\"\n");
  EXPECT_EQ(list_all({a, c}).out, "id,layer,n,other,WKT\n0,a,1,,\"POINT (1 1)\"\n0,c,,1,\"POINT (3 3)\"\n");
  EXPECT_EQ(list_all({"west=" + a, "east=" + b, "-f", "ids"}).out, a + ":west:0\n" + b + ":east:0\n");
}

TEST_F(Maps, LaterFilesAreConvertedToTheFirstOnesCrs) {
  const std::string degrees = points("degrees.json", "n", "90,0");
  const std::string metres =
      converted(points("origin.json", "n", "45,0"), "metres.gpkg", {"-t_srs", "EPSG:3857"});
  EXPECT_EQ(output_of({"query", degrees, metres, "--bbox", "44.999,-1,45.001,1", "-f", "ids"}),
            metres + ":1\n");
  // A quarter of the equator.
  EXPECT_EQ(output_of({"query", metres, degrees, "--bbox", "10018754,-1,10018755,1", "-f", "ids"}),
            degrees + ":0\n");
}

TEST_F(Maps, TheLayersOfOneFileCanBeChosen) {
  const std::string path = converted(town, "two.gpkg", {"-nln", "stops", "-where", "kind = 'stop'"});
  converted(town, "two.gpkg", {"-update", "-nln", "water", "-where", "kind = 'water'"});
  EXPECT_EQ(list_all({path, "--count"}).out, "9\n");
  EXPECT_EQ(list_all({path, "--count", "--layer", "water"}).out, "1\n");
  EXPECT_TRUE(has_text(list_all({path, "--layer", "rivers"}).err, "the layers are: stops, water"));
}

TEST_F(Maps, TruncatedFilesAreRefused) {
  const std::string shapefile = converted(town, "roads.shp", {"-where", "kind = 'road'"});
  for (const auto& [path, part] : std::vector<std::pair<std::string, std::string>>{
           {converted(town, "town.gpkg"), "town.gpkg"},
           {converted(town, "town.fgb"), "town.fgb"},
           {converted(shapefile, "roads.shp.zip"), "roads.shp.zip"},
           {shapefile, "roads.shp"},
           {shapefile, "roads.shx"},
           {shapefile, "roads.dbf"}}) {
    const std::string whole = files::read(dir.path(part));
    for (const std::size_t size : {std::size_t{20}, whole.size() / 2, whole.size() - 10}) {
      dir.write(part, whole.substr(0, size));
      // Even where the window's own features are whole.
      const auto result = command::mullion({"query", path, "--bbox=-30.01,40.001,-30.01,40.001"});
      EXPECT_EQ(result.status, 1) << part << " of " << size;
      EXPECT_TRUE(has_text(result.err, "truncated")) << part << " of " << size;
    }
    dir.write(part, whole);
  }
}

TEST_F(Maps, MissingAndForeignFilesAreRefused) {
  EXPECT_TRUE(is_refused(dir.path("absent.shp"), "No such file"));
  EXPECT_TRUE(is_refused(dir.path(), "Is a directory"));
  EXPECT_TRUE(is_refused(dir.write("empty.geojson", ""), "the file is empty"));
  EXPECT_TRUE(
      is_refused(dir.write("picture.shp", std::string("\x89PNG\r\n\x1a\n\0\0\0\rIHDR", 16)), "no format"));
  EXPECT_TRUE(is_refused(dir.write("other.vrt", "<OGRVRTDataSource/>"), "no format"));
  converted(town, "roads.shp", {"-where", "kind = 'road'"});
  EXPECT_TRUE(is_refused(dir.path("roads.dbf"), "name the .shp file"));
  EXPECT_TRUE(is_refused(dir.path("roads.shx"), "name the .shp file"));
}

}  // namespace
}  // namespace mullion
