// What the command writes, format by format.

#include "tests/apps/fixture.hpp"

namespace mullion {
namespace {

constexpr const char* post = R"({"type":"Feature","id":"post","properties":{"name":"Post, old","lanes":5},)"
                             R"("geometry":{"type":"Point","coordinates":[-3,-4]}})";

TEST_F(Command, WritesEachTextFormat) {
  const Words window = {"--bbox", "-9,-9,-1,-1"};
  const std::string opening = R"({"type":"FeatureCollection","features":[)";
  for (const auto& [format, text] : std::vector<std::pair<std::string, std::string>>{
           {"geojson", opening + "\n" + post + "\n]}\n"},
           {"geojsonseq", std::string(post) + "\n"},
           {"csv", "id,name,lanes,width,WKT\npost,\"Post, old\",5,,\"POINT (-3 -4)\"\n"},
           {"ids", "post\n"}}) {
    EXPECT_EQ(query(joined(window, {"-f", format})), text);
    EXPECT_EQ(query(joined(window, {"-o", dir.path("out." + format)})), "");
    EXPECT_EQ(files::read(dir.path("out." + format)), text);
  }
  EXPECT_EQ(query(window), query(joined(window, {"-f", "geojson"})));
  EXPECT_EQ(query({"--bbox", "3,0,4,1"}), opening + "\n]}\n");
  EXPECT_TRUE(has_text(query({"--bbox", "10,0,11,1", "-f", "csv"}), "\nframe,'=Frame,,0.2,"));
}

TEST_F(Command, WritesFilesThatGdalReads) {
  for (const std::string name : {"out.gpkg", "out.fgb", "out.shp", "out.geojson", "out.csv"}) {
    for (const char* window : {"-9,-9,-1,-1", "0,0,1,1"}) query({"--bbox", window, "-o", dir.path(name)});
    const std::string seen = command::run({"ogrinfo", "-al", dir.path(name)}).out;
    EXPECT_TRUE(has_text(seen, "Feature Count: 1\n")) << name;
    EXPECT_TRUE(has_text(seen, "name (String) = Bend")) << name;
    EXPECT_TRUE(has_text(seen, "LINESTRING (0 0,4 4,8 0)")) << name;
    EXPECT_TRUE(name == "out.csv" || has_text(seen, "ID[\"EPSG\",4326]")) << name;
  }
}

TEST_F(Command, ConvertsTheOutputAndNamesItsCrs) {
  const std::string path = dir.path("metres.geojson");
  query({"--bbox", "-9,-9,-1,-1", "--to-crs", "EPSG:3857", "-o", path});
  // The radius is 6,378,137 m: x = R λ, and y = R ln tan(45° + φ / 2).
  EXPECT_TRUE(has_text(files::read(path), "[-333958.472379"));
  EXPECT_TRUE(has_text(files::read(path), ",-445640.109656"));
  EXPECT_TRUE(has_text(command::run({"ogrinfo", "-al", "-so", path}).out, "ID[\"EPSG\",3857]"));
  EXPECT_TRUE(fails(2, {"query", chip, "--bbox", "0,0,1,1", "--to-crs", "EPSG:3857"}, "applies to maps"));
}

std::string in_crs(const std::string& code, const std::string& geometry) {
  return R"({"type":"Feature","crs":{"properties":{"name":")" + code + R"("}},"geometry":)" + geometry + "}";
}

TEST_F(Command, ConvertingKeepsShapesWholeAtTheAntimeridianAndThePoles) {
  const auto hits_after = [&](const std::string& source, const std::string& window) {
    const std::string converted = dir.path("converted.geojson");
    command::output_of({"query", dir.write("source.geojson", source), "--bbox=-1e7,-1e7,1e7,1e7", "--to-crs",
                        "EPSG:4326", "-o", converted});
    return command::output_of({"query", converted, "--bbox", window, "--count"});
  };
  const std::string fiji =
      in_crs("EPSG:32760", R"({"type":"LineString","coordinates":[[8e5,81e5],[85e4,81e5]]})");
  EXPECT_EQ(hits_after(fiji, "0,-18,1,-17"), "0\n");
  EXPECT_EQ(hits_after(fiji, "179.99,-18,-179.99,-17"), "1\n");
  const std::string cap = in_crs(
      "EPSG:3031", R"({"type":"Polygon","coordinates":[[[-1e6,-1e6],[1e6,-1e6],[1e6,1e6],[-1e6,1e6]]]})");
  EXPECT_EQ(hits_after(cap, "10,-88,11,-87"), "1\n");
  EXPECT_EQ(hits_after(cap, "0,-79,1,-78"), "0\n");
}

TEST_F(Command, RefusesToConvertANoDataValue) {
  const std::string far =
      dir.write("far.geojson", in_crs("EPSG:3857", R"({"type":"Point","coordinates":[3.4e38,0]})"));
  EXPECT_TRUE(fails(1, {"query", far, "--bbox", "0,0,1e39,1", "--to-crs", "EPSG:4326", "-f", "geojsonseq"},
                    "can't be converted"));
}

TEST_F(Command, SaysWhatAFormatCannotKeep) {
  const std::string odd = dir.write("odd.geojson", R"(
    {"type":"Feature","properties":{"WKT":"x","n":9007199254740993},"geometry":{"type":"Point","coordinates":[1,1]}}
    {"type":"Feature","properties":{"WKT":"y","n":0.5},"geometry":{"type":"Point","coordinates":[1,1]}})");
  const Words all = {"query", odd, "--bbox", "0,0,2,2"};
  EXPECT_TRUE(has_text(command::output_of(joined(all, {"-f", "csv"})), "id,WKT_,n,WKT\n"));
  EXPECT_TRUE(has_text(command::mullion(joined(all, {"-o", dir.path("odd.gpkg")})).err, "rounded"));
  EXPECT_TRUE(
      has_text(command::mullion(joined(all, {"--to-crs", "EPSG:3857", "-o", dir.path("odd.geojsonl")})).err,
               "can't say"));
}

TEST_F(Command, AFailedRunLeavesEarlierOutputWhole) {
  const std::string path = dir.path("kept/out.shp");
  dir.write("kept/out.csv", "earlier");
  query({"--bbox", "0,0,1,1", "-o", path});
  const std::string earlier = files::read(path);
  EXPECT_TRUE(fails(1, {"query", map, "--bbox", "-9,-9,30,30", "-o", path}, "one kind of geometry"));
  EXPECT_EQ(files::read(path), earlier);
  const std::string pole = dir.write("pole.json", R"({"type":"Point","coordinates":[0,91]})");
  EXPECT_TRUE(
      fails(1, {"query", pole, "--bbox", "0,0,1,99", "--to-crs", "EPSG:3857", "-o", dir.path("kept/out.csv")},
            "can't be converted"));
  EXPECT_EQ(files::read(dir.path("kept/out.csv")), "earlier");
  EXPECT_EQ(command::run({"ls", "-A", dir.path("kept")}).out,
            "out.cpg\nout.csv\nout.dbf\nout.prj\nout.shp\nout.shx\n");
  EXPECT_TRUE(fails(1, {"query", map, "--bbox", "0,0,1,1", "-o", dir.path("absent/out.csv")}, "can't write"));
}

TEST_F(Command, AddedPropertiesNeverHideAField) {
  const std::string path = dir.write("clash.csv", "id,window,segment,WKT\nI,W,S,\"LINESTRING (0 0,1 1)\"\n");
  EXPECT_EQ(command::output_of({"query", path, "--windows", "-", "--segments", "-f", "csv"}, "0,0,1,1\n"),
            "id_,id,window_,segment_,segment,window,WKT\n1,I,W,S,0,0,\"LINESTRING (0 0,1 1)\"\n");
}

TEST_F(Command, InfoDescribesAMap) {
  EXPECT_EQ(
      command::output_of({"info", map}),
      "Format     GeoJSON\nCRS        WGS 84 (EPSG:4326)\nExtent     -3,-4,20,10\nFeatures   3\n"
      "Layers     1\n  map  3 features, 10 segments\n    name: text\n    lanes: integer\n    width: real\n");
  const std::string json = command::output_of({"info", map, "--json", "--where", "lanes = 2"});
  EXPECT_TRUE(has_text(json, R"({"name": "map", "features": 1, "segments": 2, "extent": [0,0,8,4], )"));
  for (const std::string& text : {json, command::output_of({"info", chip, "--json"})})
    EXPECT_EQ(command::run({"python3", "-m", "json.tool"}, text).status, 0) << text;
}

TEST_F(Command, HelpHasExamples) {
  EXPECT_TRUE(has_text(command::output_of({"--help"}), "Examples:\n  mullion info"));
  for (const std::string name : {"info", "query", "nearest", "build", "verify"})
    EXPECT_TRUE(has_text(command::output_of({name, "--help"}), "Examples:\n  mullion " + name));
  EXPECT_TRUE(command::output_of({"--version"}).starts_with("mullion "));
}

}  // namespace
}  // namespace mullion
