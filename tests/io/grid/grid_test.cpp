// `mullion tiles --grid`, on the sample chip and on maps small enough to work out by hand.

#include <gtest/gtest.h>

#include <map>

#include "io/grid/plane_grid.hpp"
#include "io/text/strings.hpp"
#include "tests/support/command.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace mullion::detail {
namespace {

using Words = std::vector<std::string>;
using Folder = std::map<std::string, std::string>;

class Grid : public testing::Test {
 protected:
  command::Result cut(const std::string& source, Words flags) {
    flags.insert(flags.begin(), {"tiles", source, "-o", out});
    return command::mullion(flags);
  }

  Folder tiles_of(const std::string& source, const Words& flags) {
    const command::Result result = cut(source, flags);
    EXPECT_EQ(result.status, 0) << result.err;
    return written();
  }

  [[nodiscard]] Folder written() const {
    Folder all;
    for (const auto& entry : std::filesystem::directory_iterator(out))
      all[entry.path().filename()] = files::read(entry.path());
    return all;
  }

  /// In Web Mercator, with the property `n` from 0.
  std::string map_of(const Words& geometries) {
    std::string features;
    for (std::size_t n = 0; n < geometries.size(); ++n) {
      features += R"(,{"type":"Feature","properties":{"n":)" + std::to_string(n) +
                  R"(},"geometry":{"type":)" + geometries[n] + "}}";
    }
    return folder.write("map.geojson", R"({"type":"FeatureCollection","crs":{"type":"name","properties":)"
                                       R"({"name":"urn:ogc:def:crs:EPSG::3857"}},"features":[)" +
                                           features.substr(1) + "]}");
  }

  files::TempDir folder;
  std::string out = folder.path("tiles");
  std::string chip = files::in_repository("datasets/chip.gds");
};

TEST(PlaneGrid, PutsEdgesOnTheDecimalsThatWereMeant) {
  EXPECT_EQ(PlaneGrid({0.1, 0.7}, 0).window({2, -3}), (Box{{0.2, -2.1}, {0.3, -1.4}}));
  EXPECT_EQ(PlaneGrid({1.1, 1}, 0.005).window({3, 0}), (Box{{3.295, -0.005}, {4.405, 1.005}}));
}

TEST_F(Grid, CutsAMapAndLeavesOutWhatOnlyTouches) {
  const std::string map = map_of({R"("LineString","coordinates":[[-5,1],[15,3]])",
                                  R"("Polygon","coordinates":[[[0,20],[10,20],[10,40],[0,40],[0,20]]])",
                                  R"("Point","coordinates":[30,5])"});
  Folder tiles = tiles_of(map, {"--grid", "10,20"});
  EXPECT_EQ(tiles["manifest.csv"],
            "name,xmin,ymin,xmax,ymax,count\n-1_0,-10,0,0,20,1\n0_0,0,0,10,20,1\n0_1,0,20,10,40,1\n"
            "1_0,10,0,20,20,1\n2_0,20,0,30,20,1\n3_0,30,0,40,20,1\n");
  EXPECT_EQ(tiles.size(), 7);
  EXPECT_TRUE(has_text(tiles["0_0.geojson"], "[[0,1.5],[10,2.5]]"));
  EXPECT_TRUE(has_text(tiles["0_0.geojson"], "EPSG::3857"));

  tiles = tiles_of(map, {"--grid", "10,20", "--halo", "2", "--where", "n = 0"});
  EXPECT_EQ(tiles["manifest.csv"],
            "name,xmin,ymin,xmax,ymax,count\n-1_-1,-12,-22,2,2,1\n-1_0,-12,-2,2,22,1\n0_-1,-2,-22,12,2,1\n"
            "0_0,-2,-2,12,22,1\n1_0,8,-2,22,22,1\n");
  EXPECT_EQ(tiles.size(), 6) << "the earlier tiles must be gone";
}

TEST_F(Grid, SkipsEmptyRegionsHoweverLarge) {
  const std::string map = map_of(
      {R"("Point","coordinates":[-9e6,0.0005])", R"("Point","coordinates":[9000000.0005,9000000.0005])"});
  EXPECT_EQ(tiles_of(map, {"--grid", "0.001,0.001"}).size(), 4);
}

TEST_F(Grid, WritesEachTileAsAQueryOfItsWindowDoes) {
  for (const std::string format : {"gds", "geojson"}) {
    Folder tiles = tiles_of(chip, {"--grid", "30.1,20", "--halo", "0.3", "-f", format, "--labels"});
    const std::vector<std::string_view> rows = split(trimmed(tiles["manifest.csv"]), '\n');
    ASSERT_EQ(rows.size(), 1 + 4 * 4);
    std::string counts;
    for (const std::string_view row : std::span(rows).subspan(1)) {
      const std::size_t name_end = row.find(',');
      const std::size_t window_end = row.rfind(',');
      const std::string window(row.substr(name_end + 1, window_end - name_end - 1));
      const std::string path = folder.path("clip." + format);
      command::output_of({"query", chip, "--bbox", window, "--clip", "--labels", "-o", path});
      EXPECT_TRUE(tiles[std::string(row.substr(0, name_end)) + "." + format] == files::read(path)) << row;
      counts.append(row.substr(window_end + 1)).append("\n");
    }
    EXPECT_EQ(command::output_of(
                  {"query", chip, "--windows", out + "/manifest.csv", "--clip", "--labels", "--count"}),
              counts);
  }
}

TEST_F(Grid, StreamsATileThatIsLargerThanItsBuffer) {
  Folder tiles = tiles_of(chip, {"--grid", "1000,1000", "--halo", "1", "-f", "geojson"});
  EXPECT_GT(tiles["0_0.geojson"].size(), 1 << 20);
  EXPECT_TRUE(tiles["0_0.geojson"] == command::output_of({"query", chip, "--bbox=-1,-1,1001,1001"}));
}

TEST_F(Grid, GivesTheSameBytesForAnyThreadCountAndFromASavedIndex) {
  const Folder expected = tiles_of(chip, {"--grid", "5,5", "--threads", "1"});
  EXPECT_GT(expected.size(), 100);
  EXPECT_TRUE(tiles_of(chip, {"--grid", "5,5", "--threads", "4"}) == expected);
  command::output_of({"build", chip, "-o", folder.path("chip.mullion")});
  EXPECT_TRUE(tiles_of(folder.path("chip.mullion"), {"--grid", "5,5"}) == expected);
}

TEST_F(Grid, TellsOnceHowADefsLayersAreNumbered) {
  const command::Result result = cut(files::in_repository("datasets/chip.def"),
                                     {"--lef", files::in_repository("datasets/chip.lef"), "--grid", "20,20"});
  EXPECT_TRUE(has_text(result.err, "met1 is 3/0"));
  EXPECT_EQ(split(trimmed(result.err), '\n').size(), 1);
}

TEST_F(Grid, LeavesEarlierTilesWholeWhenARunIsCutShort) {
  const Folder earlier = tiles_of(chip, {"--grid", "20,20"});
  const command::Result result =
      command::run({"sh", "-c", R"(ulimit -f 40; exec "$0" tiles "$1" --grid 30,30 -o "$2")",
                    command::mullion_path(), chip, out});
  EXPECT_NE(result.status, 0);
  EXPECT_TRUE(written() == earlier);
}

TEST_F(Grid, RefusesWhatMakesNoSenseAndKeepsEarlierTiles) {
  const Folder earlier = tiles_of(chip, {"--grid", "20,20"});
  const std::string square =
      map_of({R"("Polygon","coordinates":[[[0,0],[9999,0],[9999,9999],[0,9999],[0,0]]])"});
  const std::vector<std::tuple<std::string, Words, std::string>> cases{
      {chip, {"--grid", "0,5"}, "expected WIDTH,HEIGHT"},
      {chip, {"--grid", "5,5", "--halo", "-1"}, "--halo -1"},
      {chip, {"--grid", "5,5", "--zoom", "3"}, "--zoom doesn't go with --grid"},
      {chip, {"--halo", "5"}, "--halo needs --grid"},
      {chip, {"--grid", "5,5", "-f", "mvt"}, "expected gds, geojson or png"},
      {chip, {"--grid", "1e-30,1"}, "too small"},
      {chip, {"--grid", "1e308,1e308"}, "too large"},
      {square, {"--grid", "1,1"}, "more than 1,000,000 tiles"},
      {square, {"--grid", "9,9"}, "more than 1,000,000 tiles"},
      {square, {"--grid", "5,5", "-f", "gds"}, "this source is a map"},
      {files::in_repository("datasets/town.geojson"), {"--grid", "1,1"}, "this map is in degrees"},
      {out + "/0_0.gds", {"--grid", "5,5"}, "would remove the input"},
  };
  for (const auto& [source, flags, message] : cases) {
    const command::Result result = cut(source, flags);
    EXPECT_EQ(result.status, 2);
    EXPECT_TRUE(has_text(result.err, message));
  }
  EXPECT_TRUE(written() == earlier);

  folder.write("tiles/notes.txt", "mine");
  EXPECT_TRUE(has_text(cut(chip, {"--grid", "5,5"}).err, "notes.txt, which would be lost"));
}

}  // namespace
}  // namespace mullion::detail
