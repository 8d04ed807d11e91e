// GeoJSON, and CSV with a geometry, which Mullion reads itself.

#include <gtest/gtest.h>

#include "tests/io/maps/listing.hpp"
#include "tests/support/files.hpp"
#include "tests/support/utf16.hpp"

namespace mullion {
namespace {

std::string feature(const std::string& members) {
  return R"({"type":"Feature",)" + members + R"(,"geometry":{"type":"Point","coordinates":[1,2]}})";
}

std::string collection(const std::string& features) {
  return R"({"type":"FeatureCollection","features":[)" + features + "]}";
}

class TextMaps : public testing::Test {
 protected:
  std::string csv_of(const std::string& content) { return list_all({dir.write("map.txt", content)}).out; }
  std::string features_of(const std::string& content) {
    return list_all({dir.write("map.txt", content), "-f", "geojsonseq"}).out;
  }
  testing::AssertionResult refuses(const std::string& content, const std::string& cause) {
    return is_refused(dir.write("map.txt", content), cause);
  }

  files::TempDir dir;
};

TEST_F(TextMaps, EveryGeometryComesBackAsItWas) {
  for (const auto& [json, wkt] : std::vector<std::pair<std::string, std::string>>{
           {R"("Point","coordinates":[0.1,-2.5e-10])", "POINT (0.1 -2.5e-10)"},
           {R"("LineString","coordinates":[[0,0,5.5],[1,1,-7]])", "LINESTRING Z (0 0 5.5,1 1 -7)"},
           {R"("Polygon","coordinates":[[[0,0],[9,0],[0,9],[0,0]],[[1,1],[1,2],[2,1],[1,1]]])",
            "POLYGON ((0 0,9 0,0 9,0 0),(1 1,1 2,2 1,1 1))"},
           {R"("MultiPoint","coordinates":[[1,2],[3,4]])", "MULTIPOINT ((1 2),(3 4))"},
           {R"("MultiLineString","coordinates":[[[0,0],[1,1]],[]])", "MULTILINESTRING ((0 0,1 1),EMPTY)"},
           {R"("MultiPolygon","coordinates":[[[[0,0],[1,0],[0,1],[0,0]]]])",
            "MULTIPOLYGON (((0 0,1 0,0 1,0 0)))"},
           {R"("GeometryCollection","geometries":[{"type":"Point","coordinates":[0.30000000000000004,2]}])",
            "GEOMETRYCOLLECTION (POINT (0.30000000000000004 2))"},
       }) {
    const std::string line =
        R"({"type":"Feature","id":1,"properties":{},"geometry":{"type":)" + json + "}}\n";
    EXPECT_EQ(features_of(line), line);
    EXPECT_EQ(csv_of(line), "id,WKT\n1,\"" + wkt + "\"\n");
    EXPECT_EQ(features_of("WKT\n\"" + wkt + "\"\n"), line);
  }
}

TEST_F(TextMaps, IdsKeepTheirTypeAndText) {
  std::string lines;
  for (const std::string id : {R"("7")", "7", "1.50", "-3", "18446744073709551616", R"("way/1")"})
    lines += feature(R"("id":)" + id + R"(,"properties":{})") + "\n";
  EXPECT_EQ(features_of(lines), lines);
  const std::string some = collection(feature(R"("id":"a")") + "," + feature(R"("properties":null)"));
  EXPECT_EQ(list_all({"-", "-f", "ids"}, some).out, "a\n1\n");
}

TEST_F(TextMaps, PropertiesKeepTheirValues) {
  const std::string line = feature(R"("id":0,"properties":{"n":null,"b":true,"i":9007199254740993,"r":2.0,)"
                                   R"("t":"é \"q\"\n\u0001","j":{"a":[1,"x"]}})") +
                           "\n";
  EXPECT_EQ(features_of(line), line);
  EXPECT_TRUE(has_text(features_of(feature(R"("properties":{"t":"\ud83d\ude00\u00e9"})")), "😀é"));
}

TEST_F(TextMaps, GeoJsonReadsAlikeHoweverItIsSaved) {
  const std::string one = feature(R"("properties":{"a":1})");
  const std::string clean = csv_of(collection(one + "," + one));
  ASSERT_EQ(clean, "id,a,WKT\n0,1,\"POINT (1 2)\"\n1,1,\"POINT (1 2)\"\n");
  const std::string reordered =
      R"({"geometry":{"coordinates":[1,2],"type":"Point"},"properties":{"a":1},"type":"Feature"})";
  const std::vector<std::string> texts = {
      "\xef\xbb\xbf" + collection(one + "," + one),
      utf16(collection(one + "," + one)),
      collection(one + ",\r\n" + reordered + ","),
      one + "\r\n" + one,
      "\x1e" + one + "\n\x1e" + one,
      "[" + one + "," + one + "]",
      "\xef\xbb\xbf" + collection(one) + "\xef\xbb\xbf" + collection(one),
      R"({"result":)" + collection(one + "," + one) + "}",
      one + R"({"type":"feature","properties":{"a":1},"geometry":{"type":"POINT","coordinates":[1,2]}})"};
  for (const std::string& text : texts) EXPECT_EQ(csv_of(text), clean) << text;
  dir.write("packed.json", one + one);
  ASSERT_EQ(command::run({"gzip", dir.path("packed.json")}).status, 0);
  EXPECT_EQ(list_all({dir.path("packed.json.gz")}).out, clean);
}

TEST_F(TextMaps, BadGeoJsonIsRefusedWithItsPlace) {
  const std::string whole = collection(feature(R"("properties":{"a":"b"})"));
  for (std::size_t size = 1; size < whole.size(); size += 7)
    EXPECT_TRUE(refuses(whole.substr(0, size), "truncated"));
  EXPECT_TRUE(refuses("{\"type\":\"Point\",\n\"coordinates\":[1,\"2\"]}", "line 2, column 18"));
  EXPECT_TRUE(refuses(R"({"type":"Point","coordinates":[1,1e999]})", "isn't a finite number"));
  EXPECT_TRUE(refuses(R"({"type":"Topology","objects":{}})", "\"Topology\" is no GeoJSON type"));
  EXPECT_TRUE(refuses(R"({"name":"package"})", "no GeoJSON feature"));
  EXPECT_TRUE(refuses(R"({"type":"Point","coordinates":[1,2,1e999]})", "isn't a finite number"));
  EXPECT_TRUE(refuses(R"({"type":"Polygon","coordinates":[[1,2]]})", "expected an array, not a number"));
  EXPECT_TRUE(refuses(R"({"type":"FeatureCollection","Features":[]})", "has no \"features\""));
  EXPECT_TRUE(refuses(std::string(100'000, '['), "nests more than 200 deep"));
}

TEST_F(TextMaps, WhatGeoJsonLosesIsCounted) {
  const std::string one = feature(R"("id":7,"properties":{"a":-Infinity})");
  const auto result = list_all({"-"}, one + one + R"({"error":"try again"}
    {"type":"Feature","geometry":null} {"type":"Feature","geometry":{}} {"type":"Polygon","coordinates":[]})");
  EXPECT_EQ(result.out, "id,a,WKT\n7,,\"POINT (1 2)\"\n7,,\"POINT (1 2)\"\n");
  EXPECT_TRUE(has_text(result.err, "3 features with a null or empty geometry"));
  EXPECT_TRUE(has_text(result.err, "2 infinite values became null"));
  EXPECT_TRUE(has_text(result.err, "passed over 1 JSON document"));
}

TEST_F(TextMaps, APropertyMayVaryInType) {
  std::string lines;
  for (const std::string value : {"1", "1.5", R"("one")", "true", "[1]", "null"})
    lines += feature(R"("id":0,"properties":{"v":)" + value + "}") + "\n";
  EXPECT_EQ(features_of(lines), lines);
  EXPECT_EQ(list_all({"-", "--where", "v > 1", "--count"}, lines).out, "1\n");
}

TEST_F(TextMaps, TheCrsIsTakenFromWhereverItIsNamed) {
  const std::string crs = R"("crs":{"type":"name","properties":{"name":"EPSG:3857"}})";
  const std::string point = R"({"type":"Point",)" + crs + R"(,"coordinates":[1,2]})";
  for (const std::string& text : {point, R"({"type":"Feature","geometry":)" + point + "}", feature(crs),
                                  std::string("geom\nSRID=3857;POINT(1 2)\n")}) {
    EXPECT_TRUE(has_text(command::output_of({"info", "-"}, text), "(EPSG:3857)")) << text;
  }
  EXPECT_TRUE(has_text(list_all({"-"}, point + feature(R"("id":1)")).err, "also taken for 1 feature"));
  EXPECT_TRUE(refuses(point + feature(R"("crs":"EPSG:4326")"), "a second CRS"));
  EXPECT_TRUE(
      refuses("geom\nSRID=3857;POINT(1 2)\nSRID=4326;POINT(1 2)\n", "earlier rows have the SRID 3857"));
}

TEST_F(TextMaps, ProjectedGeoJsonWithoutACrsIsPlanar) {
  const std::string point = R"({"type":"Point","coordinates":[500000,4400000]})";
  const auto result = command::mullion({"nearest", "-", "--point", "500003,4400004"}, point);
  EXPECT_TRUE(has_text(result.out, R"("distance":5)"));
  EXPECT_TRUE(has_text(result.err, "the coordinates can't be degrees"));
}

TEST_F(TextMaps, WellKnownTextHasManySpellings) {
  for (const auto& [text, wkt] : std::vector<std::pair<std::string, std::string>>{
           {"MultiPoint(1 2, 3 4)", "MULTIPOINT ((1 2),(3 4))"},
           {"POINTZ(1 2 3)", "POINT Z (1 2 3)"},
           {"POINT (1 2 3)", "POINT Z (1 2 3)"},
           {"POINT M (1 2 3)", "POINT (1 2)"},
           {"LINESTRING ZM (1 2 3 4,5 6 7 NaN)", "LINESTRING Z (1 2 3,5 6 7)"},
           {"GEOMETRYCOLLECTION (POINT EMPTY,POINT (+1 .5E1))",
            "GEOMETRYCOLLECTION (POINT EMPTY,POINT (1 5))"},
           {"TRIANGLE ((0 0,1 0,0 1,0 0))", "POLYGON ((0 0,1 0,0 1,0 0))"},
       }) {
    EXPECT_EQ(csv_of("WKT\n" + text), "id,WKT\n1,\"" + wkt + "\"\n");
  }
  const std::string err = list_all({"-"}, "WKT\nPOINT M (1 2 3)\nCIRCULARSTRING (0 0,1 1,2 0)\n").err;
  EXPECT_TRUE(has_text(err, "the M values of 1 feature are left out"));
  EXPECT_TRUE(has_text(err, "the arcs of 1 feature became lines"));
}

TEST_F(TextMaps, AnOpenRingIsClosedWithAWarning) {
  const auto result = list_all({"-"}, R"({"type":"Polygon","coordinates":[[[0,0],[1,0],[0,1]]]})");
  EXPECT_TRUE(has_text(result.out, "POLYGON ((0 0,1 0,0 1,0 0))"));
  EXPECT_TRUE(has_text(result.err, "closed the open rings of 1 feature"));
}

TEST_F(TextMaps, CsvReadsAlikeHoweverItIsSaved) {
  const std::string clean = "name,WKT\nMain,\"LINESTRING (0 0,1 1)\"\n";
  for (const std::string& text :
       {clean, utf16(clean), "\xef\xbb\xbf" + clean, "Roads of 2021\n\n" + clean + ",\n",
        std::string("name;geometry\r\nMain;LINESTRING (0 0, 1 1)\r\n"),
        std::string("the_geom\tname\rlinestring(0 0,1 1)\tMain")}) {
    EXPECT_EQ(csv_of(text), "id,name,WKT\n1,Main,\"LINESTRING (0 0,1 1)\"\n") << text;
  }
  EXPECT_EQ(csv_of("Site;x;y;\nA;1;2;\n"), "id,Site,x,y,WKT\n1,A,1,2,\"POINT (1 2)\"\n");  // Not LEF.
  EXPECT_EQ(csv_of("a,a,a,WKT\n,,,POINT (1 2)\n"), "id,a,a_,a_3,WKT\n1,,,,\"POINT (1 2)\"\n");
  EXPECT_EQ(csv_of("Lat;Lon\n2,5;-1\n"), "id,Lat,Lon,WKT\n1,2.5,-1,\"POINT (-1 2.5)\"\n");
}

TEST_F(TextMaps, OurOwnCsvReadsBackBesideAFieldNamedWkt) {
  const std::string written = csv_of(feature(R"x("properties":{"WKT":"POINT (8 9)"})x"));
  EXPECT_TRUE(has_text(features_of(written), R"("coordinates":[1,2])"));
}

TEST_F(TextMaps, CommasInACellAreDecimalOnlyIfTheCoordinatesHaveThem) {
  const auto codes = list_all({"-"}, "code;x;y\n1,2;1;2\n3,10;1;2\n");
  EXPECT_TRUE(has_text(codes.out, "\"3,10\""));
  EXPECT_TRUE(has_text(codes.err, "the column \"code\" stays text"));
  EXPECT_EQ(list_all({"-", "--sum", "w"}, "w;x;y\n1,25;1,5;2\n3;1;2\n").out, "4.25\n");
}

TEST_F(TextMaps, WhatATableSaysOfItsCrsGoesBeforeAPrjFile) {
  dir.write("map.prj", "EPSG:32632");
  const auto info = [&](const std::string& text) {
    return command::output_of({"info", dir.write("map.csv", text)});
  };
  EXPECT_TRUE(has_text(info("x,y\n1,2\n"), "EPSG:32632"));
  EXPECT_TRUE(has_text(info("lon,lat\n1,2\n"), "EPSG:4326"));
  EXPECT_TRUE(has_text(info("WKT\nSRID=4326;POINT (1 2)\n"), "EPSG:4326"));
}

TEST_F(TextMaps, AFieldOfNullsTakesItsTypeFromAnotherFile) {
  const std::string nulls = dir.write("a.json", feature(R"("properties":{"n":null})"));
  const std::string numbers = dir.write("b.json", feature(R"("properties":{"n":1})"));
  EXPECT_TRUE(has_text(command::output_of({"info", nulls, numbers}), "n: integer"));
}

TEST_F(TextMaps, BadCsvIsRefusedWithItsLine) {
  EXPECT_TRUE(refuses("a,WKT\n1,POINT (1 2)\n2,POINT (1)\n", "line 3: \"POINT (1)\" isn't a geometry"));
  EXPECT_TRUE(refuses("a,WKT\n1,LINESTRING (0 0,1 1)\n", "line 2: the row has 3 cells"));
  EXPECT_TRUE(refuses("a,WKT\n1,\"POINT (1 2)\n", "line 2: a quote is never closed"));
  EXPECT_TRUE(refuses("WKT\nLINESTRING (0 0,1 1 2 2)\n", "expected ',' or ')' at line 1, column 21"));
  EXPECT_TRUE(refuses("WKT\nPOINT (1 2) POINT (3 4)\n", "expected the end of the geometry"));
  EXPECT_TRUE(refuses("x,y,X\n1,2,3\n", "\"x\" and \"X\" mean the same"));
  EXPECT_TRUE(refuses("x (ft),y (ft),x (m),y (m)\n1,2,3,4\n", "mean the same"));
  EXPECT_TRUE(refuses("WKT\nLINESTRING (0 0 1 1)\n", "expected a second vertex"));
  EXPECT_TRUE(refuses("a,b\n1,2\n", "a column named WKT"));
}

TEST_F(TextMaps, LegacyTextNeedsItsEncodingOrGetsAWarning) {
  const std::string path = dir.write("map.csv", "name,WKT\n\xcc\xe8\xf0,POINT (1 2)\n");
  EXPECT_TRUE(has_text(list_all({path}).err, "read as Windows-1252"));
  const auto named = list_all({path, "--encoding", "CP1251"});
  EXPECT_TRUE(has_text(named.out, "1,Мир,"));
  EXPECT_EQ(named.err, "");
  EXPECT_TRUE(has_text(csv_of("name,WKT\nŁódź caf\xe9,POINT (1 2)\n"), "1,Łódź café,"));
}

}  // namespace
}  // namespace mullion
