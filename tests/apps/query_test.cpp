// What a query finds, flag by flag.

#include "tests/apps/fixture.hpp"
#include "tests/support/utf16.hpp"

namespace mullion {
namespace {

TEST_F(Command, WindowsAreClosedAndTestTrueGeometry) {
  EXPECT_EQ(ids("4,4,10,9"), "bend\nframe\n");
  EXPECT_EQ(ids("4,4.000000000000001,9.999999999999998,9"), "");
  EXPECT_EQ(ids("3,0,5,2"), "");  // Under the bend.
  EXPECT_EQ(ids("2,2,2,2"), "bend\n");
  EXPECT_EQ(ids("11,1,12,2"), "frame\n");
  EXPECT_EQ(ids("14,4,16,6"), "");  // In the hole.
}

TEST_F(Command, AWindowMayStartWithAMinus) {
  EXPECT_EQ(ids("-3,-4,-.5,-1"), "post\n");
  EXPECT_EQ(query({"--bbox=-3,-4,-1,-1", "--count"}), "1\n");
  EXPECT_EQ(command::output_of({"query", "--bbox", "-.5,-1,0,0", map, "--count"}), "1\n");
}

TEST_F(Command, MatchTellsTouchingFromOverlappingAndInside) {
  EXPECT_EQ(ids("-3,-4,10,4", {"--match", "touches"}), "bend\nframe\npost\n");
  EXPECT_EQ(ids("-3,-4,10,4", {"--match", "overlaps"}), "bend\n");
  EXPECT_EQ(ids("-3,-4,11,4", {"--match", "inside"}), "bend\npost\n");
}

TEST_F(Command, SegmentsAreNumberedAcrossRings) {
  EXPECT_EQ(query({"--bbox", "7,1,13,4", "--segments", "--fields", "", "-f", "csv"}),
            "id,segment,WKT\n"
            "bend,1,\"LINESTRING (4 4,8 0)\"\n"
            "frame,3,\"LINESTRING (10 10,10 0)\"\n"
            "frame,4,\"LINESTRING (13 3,13 7)\"\n"
            "frame,7,\"LINESTRING (17 3,13 3)\"\n");
  EXPECT_EQ(query({"--bbox", "7,1,13,4", "--segments", "--count"}), "4\n");
}

TEST_F(Command, ClipCutsHitsAndDropsWhatOnlyTouches) {
  EXPECT_EQ(query({"--bbox", "1,0,10,3", "--clip", "--fields", "", "-f", "csv"}),
            "id,WKT\nbend,\"MULTILINESTRING ((1 1,3 3),(5 3,8 0))\"\n");
  EXPECT_EQ(query({"--bbox", "1,0,10,3", "--clip", "--count"}), "1\n");
}

TEST_F(Command, WhereFieldsAndLimitNarrowTheHits) {
  EXPECT_EQ(ids("-9,-9,30,30", {"--where", "lanes > 2 OR lanes IS NULL"}), "frame\npost\n");
  EXPECT_EQ(ids("-9,-9,30,30", {"--where", "name LIKE 'bend'"}), "");
  EXPECT_EQ(ids("-9,-9,30,30", {"--where", "lanes > 0", "--limit", "1", "--fields", "name"}), "bend\n");
  EXPECT_EQ(ids("-9,-9,30,30", {"--limit", "0"}), "");
  EXPECT_EQ(query({"--bbox", "-9,-9,30,30", "--limit", "1", "--count"}), "3\n");
  EXPECT_EQ(query({"--bbox", "-9,-9,30,30", "--where", "lanes = 5", "--count"}), "1\n");
  EXPECT_TRUE(has_text(query({"--bbox", "0,0,1,1", "--fields", "lanes,name"}),
                       R"("properties":{"lanes":2,"name":"Bend"})"));
}

TEST_F(Command, EachHitOfAWindowsFileCarriesItsWindow) {
  const std::string rows = "0,0,11,1\n50,50,60,60\n-9,-9,0,0\n";
  EXPECT_EQ(query({"--windows", "-", "--count"}, rows), "2\n0\n2\n");
  EXPECT_EQ(query({"--windows", "-", "-f", "ids"}, rows), "0,bend\n0,frame\n2,bend\n2,post\n");
  EXPECT_EQ(query({"--windows", "-", "-f", "ids", "--limit", "1"}, rows), "0,bend\n2,bend\n");
  EXPECT_EQ(query({"--windows", "-", "-f", "ids"}, "0,0,1,1,lone\n"), "bend\n");
  EXPECT_TRUE(has_text(query({"--windows", "-"}, rows), R"("window":2})"));
  EXPECT_TRUE(has_text(query({"--windows", "-"}, "0,0,1,1,lone\n"), R"("window":"lone"})"));
}

TEST_F(Command, AWindowsFileReadsAlikeHoweverItIsSaved) {
  for (const std::string rows : {
           "0.5,0,1,1,a\n-3,-4,-3,-4,b\n",
           "\xef\xbb\xbfxmin,ymin,xmax,ymax,name\r\n0.5,0,1,1,a\r\n\r\n-3,-4,-3,-4,\"b\"\r\n,,,,\r\n",
           "Sites\nName;North;South;East;West;Note\na;1;0;1;0,5;x\nb;-4;-4;-3;-3;y",
           "# xmin ymin xmax ymax name\n5e-1 0 1 1 a\n-3 -4 -3 -4 b\n",
           "sep=;\n0,5;0;1;1;a\n#9;9;9;9;left out\n-3;-4;-3;-4;b\n",
           "lot,name,xmin,ymin,xmax,ymax\n#1,a,0.5,0,1,1\n#2,b,-3,-4,-3,-4\n",
           "# Sites\n0.5 0 1 1 a\n# More\n-3  -4  -3  -4  b\n",
           "name,x0,y0,x1,y1\na,0.5,0,1,1\nb,-3,-4,-3,-4\n",
           "X2|Y2|X1|Y1|ID\n1|1|0.5|0|a\n-3|-4|-3|-4|b\n",
           "\"0,5\",0,\"1,000\",1,a\r-3,-4,-3,-4,b\r",
           "1,000\t0\t1,5\t1\ta\n-3\t-4\t-3\t-4\tb\n",
           "0.5\t0\t1\t1\ta\n\u22123\t-4\t-3\t-4\tb\n",
       }) {
    EXPECT_EQ(query({"--windows", dir.write("sites.csv", rows), "-f", "ids"}), "a,bend\nb,post\n") << rows;
  }
}

TEST_F(Command, APointsFileReadsAlikeHoweverItIsSaved) {
  const std::string clean = "10.5,0,a\n-3,-4,b\n";
  const std::string titled = "Stops, 2024\r\n\r\nLAT\tLon\tName\r\n0\t10,5\t\"a\"\r\n\t\t\r\n-4\t-3\tb\r\n";
  for (const std::string& rows : {clean, titled, utf16(titled), utf16(clean).substr(2),
                                  std::string("id;POINT_X;POINT_Y\na;10,5;0\nb;-3;-4")}) {
    EXPECT_EQ(command::output_of({"nearest", map, "--points", "-", "-f", "ids"}, rows), "a,frame\nb,post\n");
  }
  EXPECT_TRUE(fails(1, {"nearest", map, "--points", "-"}, "line 7: y is \"?\"", utf16(titled + "?\t1")));
}

TEST_F(Command, ABadWindowsFileIsRefusedWithItsLine) {
  const Words words = {"query", map, "--windows", "-"};
  EXPECT_TRUE(fails(1, words, "line 2: ymax is \"x\"", "0,0,1,1\n0,0,1,x\n"));
  EXPECT_TRUE(fails(1, words, "line 2: ymax is \"\"", "0,0,1,1\n0,0,1\n"));
  EXPECT_TRUE(fails(1, words, "line 1: YMIN is greater", "0,2,1,1\n"));
  EXPECT_TRUE(fails(1, words, "line 1: ymax is \"x\"", "0,0,1,x\n0,0,1,1\n"));
  EXPECT_TRUE(fails(1, words, "line 1: expected 4 numbers", "Sites\n0,0,1,1\n"));
  EXPECT_TRUE(fails(1, words, "line 1: xmin is \"#N/A\"", "#N/A,0,1,1\n0,0,1,1\n"));
  EXPECT_TRUE(fails(1, words, "line 2: xmin is \"#REF!\"", "0,0,1,1\n#REF!,#REF!,#REF!,#REF!\n"));
  EXPECT_TRUE(fails(1, words, "could be decimal or group thousands", "0\t0\t1,234\t1\n"));
  EXPECT_TRUE(fails(1, words, "line 1: xmax is \"1,234\", where", "0\t0\t1,234\t1\n0\t0\t1.5\t1\n"));
  EXPECT_TRUE(fails(1, words, "line 1: a quote is never closed", "0,0,1,1,\"a\n0,0,2,2,\"b\n"));
  EXPECT_TRUE(fails(1, words, "line 2: ymax is \"x\"", "name,xmin,ymin,xmax,ymax\n#5,0,0,1,x\n"));
  EXPECT_TRUE(
      fails(1, words, "\"xmin\" and \"XMIN\" mean the same", "xmin,ymin,xmax,ymax,XMIN\n0,0,1,1,2\n"));
  EXPECT_TRUE(fails(1, words, "line 1: expected 4 numbers", "x1,y1,a,b\n0,0,1,1\n"));
  EXPECT_TRUE(fails(1, words, "save the table as CSV", "PK\x03\x04[Content_Types].xml"));
  EXPECT_TRUE(
      fails(1, words, "line 2: the row has more than 16,384", "0,0,1,1\n" + std::string(20'000, ',')));
  EXPECT_TRUE(fails(1, {"query", chip, "--windows", "-"}, "line 1: XMIN is greater", "2,0,1,1\n"));
}

TEST_F(Command, AWindowCrossesTheAntimeridianOnlyInAGeographicCrs) {
  const std::string pacific = dir.write("pacific.geojson", R"(
    {"type":"Point","coordinates":[179,0]} {"type":"Point","coordinates":[0,0]}
    {"type":"Point","coordinates":[-179,0]} {"type":"Point","coordinates":[181,0]}
    {"type":"MultiLineString","coordinates":[[[175,0],[180,0]],[[-180,0],[-175,0]]]})");
  const Words words = {"query", pacific, "--bbox", "178,-1,-178,1"};
  EXPECT_EQ(command::output_of(joined(words, {"-f", "ids"})), "0\n2\n3\n4\n");
  EXPECT_EQ(command::output_of(joined(words, {"--count"})), "4\n");
  EXPECT_EQ(command::output_of(joined(words, {"--count", "--match", "inside"})), "3\n");
  EXPECT_TRUE(has_text(command::output_of(joined(words, {"-f", "csv", "--clip"})),
                       "MULTILINESTRING ((178 0,180 0),(-180 0,-178 0))"));
  EXPECT_TRUE(fails(2, {"query", chip, "--bbox", "2,0,1,1"}, "XMIN is greater than XMAX"));
  EXPECT_TRUE(
      fails(2, {"query", dir.write("plane.csv", "x,y\n1,1\n"), "--bbox", "2,0,1,1"}, "XMIN is greater"));
}

TEST_F(Command, AWindowThatMissesTheDataGetsAHint) {
  const auto result = command::mullion({"query", town, "--bbox", "40,-30.01,40.01,-30", "--count"});
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.out, "0\n");
  EXPECT_TRUE(has_text(result.err, "longitude comes first"));
}

TEST_F(Command, HintsNameTheLikelySlip) {
  const auto hint = [](const std::string& source, const Words& words) {
    return command::mullion(joined({"query", source, "--count", "--bbox"}, words)).err;
  };
  const std::string utm = dir.path("utm.geojson");
  command::output_of({"query", town, "--bbox=-31,39,-29,41", "--to-crs", "EPSG:32626", "-o", utm});
  EXPECT_TRUE(has_text(hint(utm, {"-30.01,40,-30,40.01"}), "add --bbox-crs EPSG:4326"));
  EXPECT_TRUE(has_text(hint(town, {"243700,4432700,243800,4432800"}), "--bbox-crs names another CRS"));
  EXPECT_TRUE(
      has_text(hint(utm, {"40,-30.01,40.01,-30", "--bbox-crs", "EPSG:4326"}), "longitude comes first"));
  EXPECT_TRUE(
      has_text(hint(town, {"4432700,243700,4432800,243800", "--bbox-crs", "EPSG:32626"}), "look swapped"));
  EXPECT_EQ(hint(utm, {"-30.01,40,-30,40.01", "--bbox-crs", "EPSG:4326"}), "");

  const std::string pacific = dir.write("pacific.csv", "lon,lat\n0,0\n200,1\n");
  EXPECT_TRUE(has_text(hint(pacific, {"-161,0,5,2"}), "a window at -161 doesn't find data at 199"));
  EXPECT_EQ(hint(pacific, {"-360,0,360,2"}), "");
  const std::string world = dir.write("world.csv", "lon,lat\n-180,0\n180.0000001,1\n");
  EXPECT_EQ(hint(world, {"-180,0,-170,2"}), "");
  EXPECT_TRUE(has_text(hint(world, {"170,0,190,2"}), "longitudes count as they are stored"));
}

TEST_F(Command, LayoutsTakeTheirOwnFlags) {
  const auto count = [&](const Words& words) {
    return std::stoi(command::output_of(joined({"query", "--bbox=-9,-9,99,99", "--count"}, words)));
  };
  const std::string names = files::in_repository("datasets/chip.layers");
  const Words design = {files::in_repository("datasets/chip.def"), "--lef",
                        files::in_repository("datasets/chip.lef")};
  EXPECT_EQ(count({chip, "--layer", "met4", "--layer-map", names}), count({chip, "--layer", "71/20"}));
  EXPECT_GT(count({chip, "--labels"}), count({chip}));
  EXPECT_LT(count({chip, "--depth", "0"}), count({chip}));
  EXPECT_LT(count({chip, "--top", "inv"}), 20);
  EXPECT_LT(count(joined(design, {"--net", "*"})), count(design));
  EXPECT_EQ(
      command::output_of({"query", chip, "--bbox", "10.2,10.45,10.3,10.5", "--layer", "68/44", "--density"}),
      "window,layer,share\n0,68/44,1\n");
}

TEST_F(Command, FieldsKeepsTheSourcesOwnOfAnAddedName) {
  const std::string own = dir.write("own.csv", "x,y,distance,window,other\n3,4,far,wide,no\n");
  EXPECT_EQ(
      command::output_of({"nearest", own, "--point=0,0", "--fields", "distance", "-f", "csv"}).substr(0, 32),
      "id,distance_,distance,WKT\n1,far,");
  EXPECT_EQ(
      command::output_of({"query", own, "--windows", "-", "--fields", "window", "-f", "csv"}, "0,0,9,9"),
      "id,window_,window,WKT\n1,wide,0,\"POINT (3 4)\"\n");
}

TEST_F(Command, AFlagWithoutEffectGetsAWarning) {
  EXPECT_TRUE(has_text(command::mullion({"query", map, "--bbox=0,0,1,1", "--count", "-f", "csv"}).err,
                       "--format has no effect with --count"));
  EXPECT_TRUE(has_text(command::mullion({"build", chip, "--segments", "-o", dir.path("a.mullion")}).err,
                       "no effect on a saved layout"));
}

TEST_F(Command, BadUsageHasStatusTwo) {
  EXPECT_TRUE(fails(2, {"query", chip, "--bbox", "0,0,1,1", "--net", ""}, "the pattern is empty"));
  EXPECT_TRUE(fails(2, {}, "name a command"));
  EXPECT_TRUE(fails(2, {"serch"}, "\"serch\" is no command"));
  EXPECT_TRUE(fails(2, {"info"}, "name a SOURCE"));
  EXPECT_TRUE(fails(2, {"build", map}, "-o FILE.mullion"));
  EXPECT_TRUE(fails(2, {"info", map, chip}, "a layout must be the only SOURCE"));
  EXPECT_TRUE(fails(2, {"query", chip, "--bbox", "0,0,1,1", "-f", "ids"}, "have no ids"));
  EXPECT_TRUE(is_bad_usage({}, "--bbox"));
  EXPECT_TRUE(is_bad_usage({"--bbox"}, "--bbox"));
  EXPECT_TRUE(is_bad_usage({"--bbox", "0,0,1"}, "four numbers"));
  EXPECT_TRUE(is_bad_usage({"--bbox", "0,0,1,nan"}, "isn't a finite number"));
  EXPECT_TRUE(is_bad_usage({"--bbox", "0,2,1,1"}, "YMIN is greater than YMAX"));
  for (const auto& [words, cause] : std::vector<std::pair<Words, std::string>>{
           {{"--cou"}, "--cou"},
           {{"--bbox", "0,0,1,1"}, "more than once"},
           {{"--windows", "-"}, "exclude each other"},
           {{"--count", "--density"}, "exclude each other"},
           {{"--match", "near"}, "touches, overlaps or inside"},
           {{"--limit", "-1"}, "whole number"},
           {{"--threads", "0"}, "whole number"},
           {{"--layer", "rivers"}, "the layers are: map"},
           {{"--where", "speed > 1"}, "the fields are: name, lanes, width"},
           {{"--where", "lanes >"}, "--where"},
           {{"--fields", "speed"}, "no field \"speed\""},
           {{"--encoding", "klingon"}, "unknown encoding"},
           {{"--to-crs", "EPSG:1"}, "unknown CRS"},
           {{"-f", "kml"}, "the formats are"},
           {{"-o", dir.path("out.kml")}, "names no format"},
           {{"-o", dir.path("out.gds")}, "only a layout"},
           {{"-o", map}, "would overwrite the input"},
           {{"--density"}, "applies to layouts"},
           {{"--top", "chip"}, "applies to layouts"},
           {{"--lef", map}, "apply to layouts"},
       }) {
    EXPECT_TRUE(is_bad_usage(joined({"--bbox", "0,0,1,1"}, words), cause)) << words.front();
  }
}

}  // namespace
}  // namespace mullion
