// The command among other processes: threads, pipes, limits and the libraries that it loads.

#include "tests/apps/fixture.hpp"
#include "tests/support/generators.hpp"

namespace mullion {
namespace {

/// The shell gets the command as $0, and the words as $1 and so on.
command::Result in_shell(const std::string& script, std::vector<std::string> words) {
  words.insert(words.begin(), {"bash", "-c", script, command::mullion_path()});
  return command::run(words);
}

std::string random_windows(const Box& extent, int count) {
  generators::Random random(1);
  std::string rows;
  for (int i = 0; i < count; ++i) {
    const Point corner{random.uniform(extent.min.x, extent.max.x),
                       random.uniform(extent.min.y, extent.max.y)};
    const double side = (extent.max.x - extent.min.x) * (i % 100 == 0 ? 1 : random.uniform(0, 0.05));
    for (const double value : {corner.x - side, corner.y - side, corner.x + side, corner.y + side})
      rows += std::to_string(value) + ",";
    rows.back() = '\n';
  }
  return rows;
}

TEST_F(Command, GivesTheSameBytesForAnyThreadCountAndFromASavedIndex) {
  const std::string saved = dir.path("saved.mullion");
  for (const auto& [source, extent] :
       {std::pair{town, Box{{-30.015, 39.998}, {-29.987, 40.014}}}, {chip, Box{{0, 0}, {72, 42}}}}) {
    command::output_of({"build", source, "-o", saved, "--threads", "1"});
    command::output_of({"build", source, "-o", dir.path("again.mullion"), "--threads", "5"});
    EXPECT_TRUE(files::read(saved) == files::read(dir.path("again.mullion")));
    for (const int count : {1, 20, 300}) {
      const std::string windows = dir.write("windows.csv", random_windows(extent, count));
      for (const Words& flags : {Words{}, {"--segments", "-f", "csv"}, {"--count", "--match", "inside"}}) {
        const auto answer = [&](const std::string& path, const std::string& threads) {
          return command::output_of(
              joined({"query", path, "--windows", windows, "--threads", threads}, flags));
        };
        const std::string expected = answer(source, "1");
        EXPECT_GT(expected.size(), count);
        EXPECT_TRUE(answer(source, "5") == expected) << source << count;
        EXPECT_TRUE(answer(saved, "2") == expected) << source << count;
      }
    }
  }
}

TEST_F(Command, AClosedPipeEndsItQuietly) {
  const auto result = in_shell(R"(set -o pipefail; "$0" query "$1" --bbox=-9,-9,99,99 | head -c 10)", {chip});
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.out, R"({"type":"F)");
  EXPECT_EQ(result.err, "");
}

TEST_F(Command, AFailedWriteHasStatusOne) {
  for (const char* script :
       {R"("$0" query "$1" --bbox 0,0,1,1 >/dev/full)", R"("$0" info "$1" >/dev/full)"}) {
    const auto result = in_shell(script, {map});
    EXPECT_EQ(result.status, 1);
    EXPECT_TRUE(has_text(result.err, "No space left"));
  }
}

TEST_F(Command, ReadsASourceFromAPipe) {
  command::output_of({"build", map, "-o", dir.path("map.mullion")});
  for (const std::string& path : {map, dir.path("map.mullion")})
    EXPECT_EQ(in_shell(R"("$0" query <(cat "$1") --bbox 0,0,10,1 --count)", {path}).out, "2\n");
  EXPECT_TRUE(fails(2, {"query", "-", "--windows", "-"}, "standard input", "0,0,1,1\n"));
}

TEST_F(Command, LoadsGdalOnlyWhenItNeedsIt) {
  const auto loads_gdal = [](const Words& words) {
    const auto result = command::run(joined({"env", "LD_DEBUG=files", command::mullion_path()}, words));
    EXPECT_EQ(result.status, 0);
    return result.err.find("libgdal") != std::string::npos;
  };
  const std::string package = dir.path("metres.gpkg");
  const std::string saved = dir.path("metres.mullion");
  EXPECT_TRUE(loads_gdal({"query", map, "--bbox", "0,0,1,1", "--to-crs", "EPSG:3857", "-o", package}));
  EXPECT_TRUE(loads_gdal({"build", package, "-o", saved}));
  for (const std::string& source : {map, chip, saved}) {
    EXPECT_FALSE(loads_gdal({"query", source, "--bbox", "0,0,1,1"})) << source;
    EXPECT_FALSE(loads_gdal({"info", source})) << source;
  }
  EXPECT_FALSE(loads_gdal({"query", saved, "--polygon", "POLYGON ((0 0,1 0,0 1,0 0))"}));
  EXPECT_FALSE(loads_gdal({"nearest", saved, "--point", "0,0"}));
}

}  // namespace
}  // namespace mullion
