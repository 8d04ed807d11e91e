// Polygon windows, sums and the nearest features, through the command.

#include "tests/apps/fixture.hpp"

namespace mullion {
namespace {

constexpr const char* notch = "POLYGON ((-9 -9, 9 -9, 9 0.5, 4 -2, -9 -2, -9 -9))";

TEST_F(Command, APolygonIsTextOrAFile) {
  const std::string json =
      R"({"type":"Polygon","coordinates":[[[-9,-9],[9,-9],[9,0.5],[4,-2],[-9,-2],[-9,-9]]]})";
  for (const std::string& polygon :
       {std::string(notch), std::string("multipolygon z(((-9 -9 1,9 -9 1,9 .5 1,4 -2 1,-9 -2 1)))"),
        dir.write("notch.wkt", "\xef\xbb\xbf" + std::string(notch) + "\r\n"),
        dir.write("quoted.txt", "\"SRID=4326;" + std::string(notch) + "\";\n"),
        dir.write("notch.geojson", json),
        dir.write("notch.csv", "name,WKT\nnotch,\"" + std::string(notch) + "\"\n")}) {
    EXPECT_EQ(query({"--polygon", polygon, "-f", "ids"}), "bend\npost\n") << polygon;
  }
  EXPECT_EQ(query({"--polygon", "-", "--count", "--match", "overlaps"}, notch), "1\n");
  EXPECT_EQ(query({"--polygon", notch, "--count", "--where", "lanes = 2"}), "1\n");
  EXPECT_EQ(query({"--polygon", notch, "--segments", "--limit", "1", "--fields", "", "-f", "csv"}),
            "id,segment,WKT\nbend,1,\"LINESTRING (4 4,8 0)\"\n");
}

TEST_F(Command, TheFeaturesOfAPolygonFileMakeOneWindow) {
  const std::string halves = "POLYGON ((0 0,4 0,4 5,0 5,0 0))\nPOLYGON ((4 0,9 0,9 5,4 5,4 0))\n";
  EXPECT_EQ(query({"--polygon", dir.write("halves.wkt", halves), "--match", "inside", "-f", "ids"}),
            "bend\n");
}

TEST_F(Command, APolygonFileBringsItsCrs) {
  const std::string area = dir.path("area.gpkg");
  query({"--bbox", "11,1,12,2", "--clip", "--to-crs", "EPSG:32632", "-o", area});
  EXPECT_EQ(query({"--polygon", area, "-f", "ids"}), "frame\n");
  EXPECT_EQ(
      query({"--polygon", "SRID=3857;POLYGON ((-4e5 -5e5,-3e5 -5e5,-3e5 -4e5,-4e5 -4e5))", "-f", "ids"}),
      "post\n");
}

TEST_F(Command, ClipCutsToAPolygon) {
  EXPECT_EQ(
      query({"--polygon", "POLYGON ((-9 -9,2 -9,2 2,8 2,10 5,-9 5))", "--clip", "--fields", "", "-f", "csv"}),
      "id,WKT\nbend,\"MULTILINESTRING ((0 0,2 2),(2 2,4 4,6 2))\"\npost,\"POINT (-3 -4)\"\n");
}

TEST_F(Command, ABadPolygonIsRefusedWithItsPlace) {
  const std::string bow = "POLYGON ((0 0,4 4,4 0,0 4,0 0))";
  EXPECT_TRUE(is_bad_usage({"--polygon", bow}, "--polygon: the polygon intersects itself at 2,2"));
  EXPECT_TRUE(is_bad_usage({"--polygon", "POLYGON ((0 0,4,4))"},
                           "two numbers with a space between them at line 1, column 16"));
  EXPECT_TRUE(is_bad_usage({"--polygon", "POLYGON ((0 0,4 0 4 4,0 4))"}, "',' or ')' at line 1, column 19"));
  EXPECT_TRUE(
      is_bad_usage({"--polygon", "POLYGON ((0 0 4 0,4 4,0 4))"}, "4 numbers, as in the first vertex"));
  EXPECT_TRUE(is_bad_usage({"--polygon", "LINESTRING (0 0,1 1)"}, "expected POLYGON or MULTIPOLYGON"));
  EXPECT_TRUE(is_bad_usage({"--polygon", "POLYGON EMPTY"}, "the polygon is empty"));
  EXPECT_TRUE(is_bad_usage({"--polygon", notch, "--bbox", "0,0,1,1"}, "exclude each other"));
  EXPECT_TRUE(fails(1, {"query", map, "--polygon", dir.write("bow.wkt", bow)},
                    "bow.wkt: the polygon intersects itself"));
  EXPECT_TRUE(fails(1, {"query", map, "--polygon", town}, "must be an area"));
  EXPECT_TRUE(fails(1, {"query", map, "--polygon", chip}, "neither well-known text nor a map"));
  EXPECT_TRUE(fails(1, {"query", map, "--polygon", "absent.wkt"}, "absent.wkt: can't read"));
}

TEST_F(Command, WindowsMayBeInAnotherCrs) {
  // The post is at -333,958, -445,640, and the frame starts at x = 1,113,195.
  const std::string rows =
      "-333959,-445641,-333958,-445640\n1113190,1,1113194,9\n1113190,5,1113196,5\n1200000,1,1200000,1\n";
  EXPECT_EQ(query({"--windows", "-", "--bbox-crs", "EPSG:3857", "-f", "ids"}, rows),
            "0,post\n2,frame\n3,frame\n");
  EXPECT_EQ(ids("4,4,10,9", {"--bbox-crs", "OGC:CRS84"}), "bend\nframe\n");
  EXPECT_TRUE(is_bad_usage({"--bbox", "2,0,1,1", "--bbox-crs", "EPSG:3857"}, "XMIN is greater"));
  EXPECT_TRUE(is_bad_usage({"--bbox", "0,0,1,1", "--bbox-crs", "EPSG:1"}, "--bbox-crs EPSG:1: unknown CRS"));
  EXPECT_TRUE(fails(2, {"query", chip, "--bbox", "0,0,1,1", "--bbox-crs", "EPSG:3857"}, "applies to maps"));
}

TEST_F(Command, SumPrintsOneTotalAWindow) {
  const std::string rows = "-9,-9,30,30\n10,0,11,1\n50,50,60,60\n";
  EXPECT_EQ(query({"--windows", "-", "--sum", "lanes", "--limit", "1"}, rows), "7\n0\n0\n");
  EXPECT_EQ(query({"--windows", "-", "--sum", "width"}, rows), "0.30000000000000004\n0.2\n0\n");
  EXPECT_EQ(query({"--polygon", notch, "--sum", "lanes", "--where", "name <> 'Bend'"}), "5\n");
  const std::string counts =
      dir.write("counts.csv", "x,y,n\n0,0,9007199254740993\n0,0,1e30\n0,0,2\n0,0,-1e30\n0,0,\n");
  EXPECT_EQ(command::output_of({"query", counts, "--bbox", "0,0,1,1", "--sum", "n"}), "9007199254740995\n");
  EXPECT_TRUE(is_bad_usage({"--bbox", "0,0,1,1", "--sum", "name"},
                           "feature bend has \"Bend\", which isn't a number"));
  EXPECT_TRUE(is_bad_usage({"--bbox", "0,0,1,1", "--sum", "speed"}, "--sum: there is no field \"speed\""));
  EXPECT_TRUE(is_bad_usage({"--bbox", "0,0,1,1", "--sum", "lanes", "--count"}, "exclude each other"));
}

TEST_F(Command, NearestAddsTheDistance) {
  const std::string plane = dir.write("plane.csv",
                                      "distance,WKT\nfar,POINT (30 40)\nline,\"LINESTRING (-9 2,0 2,9 2)\"\n"
                                      "ring,\"POLYGON ((3 4,9 4,9 9,3 9,3 4))\"\n");
  const auto nearest = [&](const Words& words, const std::string& input = "") {
    return command::output_of(joined({"nearest", plane}, words), input);
  };
  EXPECT_EQ(nearest({"--point", "-1,0", "-f", "csv"}),
            "id,distance_,distance,WKT\n2,line,2.0,\"LINESTRING (-9 2,0 2,9 2)\"\n");
  EXPECT_EQ(nearest({"--point", "0,0", "-k", "9", "-f", "ids"}), "2\n3\n1\n");
  EXPECT_EQ(nearest({"--point", "0,0", "-k9", "--max-distance", "5", "-f", "ids"}), "2\n3\n");
  EXPECT_EQ(nearest({"--point", "0,0", "--where", "distance = 'far'", "-f", "ids"}), "1\n");
  EXPECT_TRUE(has_text(nearest({"--point", "5,5"}), R"("distance_":"ring","distance":0.0})"));
  EXPECT_TRUE(has_text(nearest({"--point", "5,5", "--segments"}), R"("segment":0,"distance":1.0})"));
  EXPECT_EQ(nearest({"--points", "-", "-f", "ids"}, "0,0\n29,39\n5,5\n"), "0,2\n1,1\n2,3\n");
  EXPECT_TRUE(has_text(nearest({"--points", "-", "--fields", "distance"}, "name;lat;lon\nhome;0;1,5\n"),
                       R"("properties":{"distance_":"line","distance":2.0,"point":"home"})"));
}

TEST_F(Command, NearestMergesLayersAndMeasuresInMetres) {
  const std::string north = dir.write("north.csv", "lon,lat\n179.5,80\n-170,80.5\n");
  const std::string east = dir.write("east.json", R"({"type":"Point","coordinates":[-179.9,81]})");
  // At latitude 80 a degree is 19.4 km to the east, and 111.7 km to the north.
  const Words words = {"nearest", north, east, "--point", "-179.9,80", "-k", "3"};
  EXPECT_EQ(command::output_of(joined(words, {"-f", "ids"})),
            north + ":north:1\n" + east + ":east:0\n" + north + ":north:2\n");
  EXPECT_TRUE(has_text(command::output_of(joined(words, {"--layer", "east"})), R"("distance":11166)"));
  EXPECT_EQ(command::output_of(joined(words, {"--max-distance", "12000", "-f", "ids"})),
            north + ":north:1\n");
}

TEST_F(Command, NearestUsesTheEllipsoidOfTheCrs) {
  const auto with_crs = [&](const std::string& name) {
    return dir.write("body.json", R"({"type":"Point","coordinates":[90,0],"crs":")" + name + "\"}");
  };
  EXPECT_TRUE(has_text(command::output_of({"nearest", with_crs("+proj=longlat +R=1000"), "--point", "0,0"}),
                       R"("distance":1570.79)"));
  EXPECT_TRUE(fails(2, {"nearest", with_crs("EPSG:4807"), "--point", "0,0"}, "need a CRS in degrees"));
}

TEST_F(Command, NearestRefusesBadUsage) {
  EXPECT_TRUE(fails(2, {"nearest", map}, "--point X,Y"));
  EXPECT_TRUE(fails(2, {"nearest", map, "--point", "1"}, "two numbers"));
  EXPECT_TRUE(fails(2, {"nearest", map, "--point", "46,-100"}, "longitude comes first"));
  EXPECT_TRUE(fails(2, {"nearest", map, "--point", "0,0", "-k", "0"}, "whole number from 1"));
  EXPECT_TRUE(fails(2, {"nearest", map, "--point", "0,0", "--max-distance", "-1"}, "a number from 0"));
  EXPECT_TRUE(fails(1, {"nearest", map, "--points", "-"}, "line 2: y is \"x\"", "0,0\n0,x\n"));
}

}  // namespace
}  // namespace mullion
