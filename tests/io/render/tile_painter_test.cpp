#include "io/render/tile_painter.hpp"

#include <cpl_vsi.h>
#include <gdal.h>
#include <gdal_frmts.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "io/library/open.hpp"
#include "tests/support/files.hpp"

namespace mullion::detail {
namespace {

/// One band of a PNG, as GDAL reads it.
struct Band {
  explicit Band(std::string png, int number = 4) {
    GDALRegister_PNG();
    const char* const name = "/vsimem/tile.png";
    EXPECT_EQ(VSIFCloseL(VSIFileFromMemBuffer(name, reinterpret_cast<GByte*>(png.data()), png.size(), 0)), 0);
    GDALDatasetH file = GDALOpen(name, GA_ReadOnly);
    side = GDALGetRasterXSize(file);
    values.resize(static_cast<std::size_t>(side) * side);
    EXPECT_EQ(GDALRasterIO(GDALGetRasterBand(file, number), GF_Read, 0, 0, side, side, values.data(), side,
                           side, GDT_Byte, 0, 0),
              CE_None);
    GDALClose(file);
    VSIUnlink(name);
  }

  [[nodiscard]] int at(int x, int y) const { return values.at(y * side + x); }
  [[nodiscard]] int most() const { return std::ranges::max(values); }

  int side;
  std::vector<std::uint8_t> values;
};

class Tiles : public testing::Test {
 protected:
  std::unique_ptr<Source> open(const std::string& path, const OpenOptions& options = {}) {
    return open_source({&path, 1}, options, reporter_);
  }

  std::unique_ptr<Source> open_chip() {
    OpenOptions options;
    options.lef_files = {files::in_repository("datasets/chip.lef")};
    return open(files::in_repository("datasets/chip.def"), options);
  }

  /// Four small tiles must add up to their parent at twice the size.
  void expect_no_seams(const Source& source, const TileId& parent, int tolerance) {
    const TilePainter painter(source, {}, reporter_);
    const Band whole(painter.png(parent, 256));
    ASSERT_GT(whole.most(), 100);
    for (std::uint32_t quarter = 0; quarter < 4; ++quarter) {
      const TileId tile = parent.child(quarter);
      const Band part(painter.png(tile, 128));
      int worst = 0;
      for (int y = 0; y < 128; ++y) {
        for (int x = 0; x < 128; ++x) {
          const int expected = whole.at(x + 128 * int(tile.x % 2), y + 128 * int(tile.y % 2));
          worst = std::max(worst, std::abs(part.at(x, y) - expected));
        }
      }
      EXPECT_LE(worst, tolerance) << tile.name();
    }
  }

  Reporter reporter_;
  files::TempDir folder_;
};

TEST_F(Tiles, OfALayoutHaveNoSeams) { expect_no_seams(*open_chip(), {0, 0, 0}, 1); }

TEST_F(Tiles, OfAMapHaveNoSeams) {
  expect_no_seams(*open(files::in_repository("datasets/town.geojson")), {15, 13653, 12404}, 40);
}

TEST_F(Tiles, PutAMapWhereWebMercatorDoes) {
  const auto source = open(folder_.write("point.geojson", R"({"type": "Point", "coordinates": [100, 60]})"));
  const TilePainter painter(*source, {}, reporter_);
  const auto x = static_cast<int>(1024 * 280. / 360);
  const auto y = static_cast<int>(512 * (1 - std::asinh(std::sqrt(3)) / std::numbers::pi));
  const Band alpha(painter.png({2, std::uint32_t(x / 256), std::uint32_t(y / 256)}));
  EXPECT_GT(alpha.at(x % 256, y % 256), 200);
  EXPECT_EQ(alpha.at(x % 256 + 5, y % 256), 0);
  EXPECT_EQ(alpha.at(x % 256, y % 256 + 5), 0);
  EXPECT_EQ(Band(painter.png({2, 0, 0})).most(), 0);
}

TEST_F(Tiles, PutAMapThatIsNotOnEarthInASquareAroundIt) {
  const auto source = open(folder_.write(
      "plan.csv", "WKT\n\"POLYGON((1000 0,5000 0,5000 2000,1000 0))\"\n"));  // Its square is y -1000 to 3000.
  const TilePainter painter(*source, {}, reporter_);
  EXPECT_EQ(tile_world({{1000, 0}, {5000, 2000}}), (Box{{1000, -1000}, {5000, 3000}}));
  const Band alpha(painter.png({0, 0, 0}, 40));
  EXPECT_GT(alpha.at(36, 14), 0);
  EXPECT_GT(alpha.at(10, 28), 0);
  EXPECT_EQ(alpha.at(10, 14), 0);
  EXPECT_EQ(alpha.at(36, 33), 0);
}

TEST_F(Tiles, HaveTheColourThatIsListedWhicheverLayersAreChosen) {
  const auto source = open_chip();
  const std::vector<LayerColour> all = layer_colours(*source, {});
  ASSERT_EQ(all.size(), 9);
  EXPECT_EQ(all.front().layer, "diff");
  ASSERT_EQ(all.back().layer, "met4");
  const std::vector<LayerColour> one = layer_colours(*source, {.layers = {"met4"}});
  ASSERT_EQ(one.size(), 1);
  EXPECT_EQ(one[0].colour, all.back().colour);

  const std::string png = TilePainter(*source, {.layers = {"met4"}}, reporter_).png({0, 0, 0});
  const Band alpha(png);
  const auto boldest = std::ranges::max_element(alpha.values) - alpha.values.begin();
  for (int band = 1; band <= 3; ++band) {
    EXPECT_NEAR(Band(png, band).values[boldest],
                std::stoi(one[0].colour.substr(2 * band - 1, 2), nullptr, 16), 2);
  }
}

TEST_F(Tiles, ShowANetFromAfar) {
  const auto source = open_chip();
  EXPECT_GT(Band(TilePainter(*source, {.net = "n1*"}, reporter_).png({0, 0, 0}, 16)).most(), 200);
  EXPECT_EQ(Band(TilePainter(*source, {.net = "none"}, reporter_).png({0, 0, 0}, 16)).most(), 0);
}

}  // namespace
}  // namespace mullion::detail
