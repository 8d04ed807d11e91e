#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/clip/cut.hpp"
#include "engine/layout/builder.hpp"
#include "engine/raster/layout_raster.hpp"
#include "tests/support/generators.hpp"

namespace mullion::detail::layout {
namespace {

using generators::Random;

constexpr double sampling_error = 5. / 64;

Box pixel(int x, int y) { return {{1.0 * x, 1.0 * y}, {x + 1., y + 1.}}; }

/// The greatest difference of any pixel.
template <class Expected>
double error_of(const Coverage& coverage, const Expected& expected, std::size_t layer = 0) {
  std::vector<float> shares(static_cast<std::size_t>(coverage.width()) * coverage.height());
  coverage.read(layer, shares);
  double error = 0;
  for (int y = 0; y < coverage.height(); ++y) {
    for (int x = 0; x < coverage.width(); ++x) {
      const double off = std::abs(shares[y * coverage.width() + x] - expected(x, y));
      if (!(off <= error)) error = off;
    }
  }
  return error;
}

double common_area(const Box& a, const Box& b) { return meets(a, b) ? area(intersection(a, b)) : 0; }

Coverage drawn(LayoutBuilder builder, CellId top, const Box& window, int side, std::uint32_t depth = 9) {
  const LayoutIndex index(std::move(builder).finish("test", 0.001, top));
  const LayoutQuery query(index, {.top = index.layout().header().top, .depth = depth});
  Coverage coverage(side, side, index.layout().layer_count());
  LayoutRaster(query).draw(window, coverage);
  return coverage;
}

CellId new_cell(LayoutBuilder& builder) {
  const CellId cell = builder.add_cell("cell");
  builder.define_cell(cell);
  return cell;
}

TEST(Coverage, OfABoxIsItsAreaInEachPixel) {
  Random random(1);
  for (int round = 0; round < 500; ++round) {
    const auto any = [&] { return round % 2 == 0 ? random.uniform(-2, 9) : random.integer(-2, 16) / 2.; };
    const Box box = bounds(Segment{{any(), any()}, {any(), any()}});
    Coverage coverage(7, 5, 2);
    coverage.add_box(0, box);
    coverage.add_box(0, box);
    coverage.add_tint(1, box, 0.5);
    ASSERT_LT(error_of(coverage, [&](int x, int y) { return common_area(box, pixel(x, y)); }),
              sampling_error);
    ASSERT_LT(error_of(
                  coverage, [&](int x, int y) { return common_area(box, pixel(x, y)) / 2; }, 1),
              1e-6);
  }
}

TEST(Coverage, GivesTheWidthOfAWireToA64thOfAPixel) {
  for (int width = 0; width <= 64; ++width) {
    Coverage coverage(1, 1, 2);
    coverage.add_box(0, {{1 - width / 64., -1}, {2, 2}});
    coverage.add_ring(1, Ring{{0, 0}, {1, 0}, {1, width / 64.}, {0, width / 64.}});
    for (const std::size_t layer : {0, 1})
      EXPECT_EQ(error_of(
                    coverage, [&](int, int) { return width / 64.; }, layer),
                0);
  }
}

TEST(Coverage, FillsWhatARingWindsAroundTwice) {
  Coverage coverage(3, 1, 1);
  coverage.add_ring(0, Ring{{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 0}, {3, 0}, {3, 1}, {0, 1}});
  EXPECT_EQ(error_of(coverage, [](int, int) { return 1; }), 0);
}

TEST(Coverage, OfARingIsItsAreaInEachPixel) {
  Random random(2);
  for (int round = 0; round < 500; ++round) {
    const Point middle{random.uniform(-2, 10), random.uniform(-2, 8)};
    const double size = std::exp(random.uniform(-2, 3));
    Ring star;
    for (int i = 0; i < 7; ++i) {
      const double angle = (round % 2 == 0 ? 2 : -2) * std::numbers::pi * i / 7;
      const double radius = size * random.uniform(0.2, 1);
      star.push_back({middle.x + radius * std::cos(angle), middle.y + radius * std::sin(angle)});
    }
    if (round % 5 == 0) star = {{0, 0}, {8, 0}, {8, 6}, {1.0 * random.integer(0, 7), 6}};
    Coverage coverage(8, 6, 2);
    coverage.add_ring(1, Ring{{0, 0}, {8, 1}, {3, 6}});  // It must leave nothing behind.
    coverage.add_ring(0, star);
    const auto expected = [&](int x, int y) { return std::abs(signed_area(cut_ring(star, pixel(x, y)))); };
    ASSERT_LT(error_of(coverage, expected), sampling_error) << round;
  }
}

/// A cell of 4,096 squares and two boxes, in each of the eight orientations, at offsets that are no whole
/// pixels.
TEST(LayoutRaster, StampsCellsWhereTheirShapesWouldGo) {
  LayoutBuilder builder;
  const LayerId low = builder.layer(1, 0);
  const LayerId high = builder.layer(2, 0);
  const CellId leaf = new_cell(builder);
  const CellId top = new_cell(builder);
  builder.add_shape(leaf, {low, rectangle({0, 0}, {16, 16}), builder.repetition({64, 64, {16, 0}, {0, 16}})});
  builder.add_shape(leaf, {low, rectangle({1024, 0}, {4096, 512})});
  builder.add_shape(leaf, {high, rectangle({512, 1024}, {1024, 2048})});
  const std::vector<std::vector<Box>> boxes{{{{0, 0}, {1024, 1024}}, {{1024, 0}, {4096, 512}}},
                                            {{{512, 1024}, {1024, 2048}}}};
  std::vector<std::vector<Box>> placed(2);
  for (int i = 0; i < 25; ++i) {
    const Vector origin{i % 5 * 9137 + 2000, i / 5 * 9071 + 2000};
    builder.add_instance(top, {leaf, origin, make_orientation(90. * (i % 4), 1, i % 8 > 3)});
    const auto in_pixels = [&](Point p) {
      if (i % 8 > 3) p.y = -p.y;
      for (int turn = 0; turn < i % 4; ++turn) p = {-p.y, p.x};
      return Point{(p.x + to_point(origin).x) / 1000, (p.y + to_point(origin).y) / 1000};
    };
    for (const LayerId layer : {low, high}) {
      for (const Box& box : boxes[layer])
        placed[layer].push_back(bounds({in_pixels(box.min), in_pixels(box.max)}));
    }
  }
  const Coverage coverage = drawn(std::move(builder), top, {{0, 0}, {40'000, 40'000}}, 40);
  for (const LayerId layer : {low, high}) {
    const auto expected = [&](int x, int y) {
      double sum = 0;
      for (const Box& box : placed[layer]) sum += common_area(box, pixel(x, y));
      return sum;
    };
    EXPECT_LT(error_of(coverage, expected, layer), 0.02);
  }
}

/// Each cell has its wires twice, and runs on into its neighbour. They cover 0.4 of a pixel that holds a
/// cell's height.
TEST(LayoutRaster, CountsOverlapsOfRepeatedCellsOnce) {
  LayoutBuilder builder;
  const CellId leaf = new_cell(builder);
  const CellId top = new_cell(builder);
  const CellId wire = new_cell(builder);
  builder.add_shape(wire, {builder.layer(1, 0), rectangle({0, 0}, {2700, 100})});
  for (std::int64_t i = 0; i < 8; ++i) builder.add_instance(leaf, {wire, {0, i % 4 * 200}});
  builder.add_instance(
      top, {leaf, {0, 0}, rigid_orientations[0], builder.repetition({70, 70, {1370, 0}, {0, 1000}})});
  const Coverage coverage = drawn(std::move(builder), top, {{5123, 5321}, {35'123, 35'321}}, 30);
  EXPECT_LT(error_of(coverage, [](int, int) { return 0.4; }), 0.04);
}

/// Visiting its 10^12 shapes would never end.
TEST(LayoutRaster, DrawsAHugeArrayAtItsDensity) {
  for (const bool of_cells : {false, true}) {
    LayoutBuilder builder;
    const CellId leaf = new_cell(builder);
    const CellId top = new_cell(builder);
    const Figure triangle = builder.polygon(std::vector<Vector>{{0, 0}, {600, 0}, {0, 1000}});
    const RepetitionId lattice = builder.repetition({1'000'000, 1'000'000, {1000, 0}, {0, 1000}});
    builder.add_shape(of_cells ? leaf : top, {builder.layer(1, 0), triangle, of_cells ? 0 : lattice});
    if (of_cells) builder.add_instance(top, {leaf, {0, 0}, rigid_orientations[0], lattice});
    const Coverage coverage = drawn(std::move(builder), top, {{-3.25e8, 5e7}, {1.175e9, 1.55e9}}, 30);
    const auto expected = [](int x, int y) {
      return 0.3 * common_area({{6.5, -1}, {26.5, 19}}, pixel(x, y));
    };
    EXPECT_LT(error_of(coverage, expected), 0.01) << of_cells;
  }
}

/// Each level places the one below four times, which makes 4^20 shapes without any array.
TEST(LayoutRaster, DrawsADeepHierarchyToTheDepthAsked) {
  for (const std::uint32_t depth : {20, 19}) {
    LayoutBuilder builder;
    CellId cell = new_cell(builder);
    builder.add_shape(cell, {builder.layer(1, 0), rectangle({0, 0}, {64, 16})});
    for (int level = 0; level < 20; ++level) {
      const CellId parent = new_cell(builder);
      const std::int64_t side = 64LL << level;
      for (int i = 0; i < 4; ++i) builder.add_instance(parent, {cell, {i % 2 * side, i / 2 * side}});
      cell = parent;
    }
    const Coverage coverage = drawn(std::move(builder), cell, {{0, 0}, {0x1p26, 0x1p26}}, 50, depth);
    EXPECT_LT(error_of(coverage, [&](int, int) { return depth == 20 ? 0.25 : 0; }), 0.01) << depth;
  }
}

TEST(LayoutRaster, TurnsAndMagnifies) {
  LayoutBuilder builder;
  const CellId leaf = new_cell(builder);
  const CellId top = new_cell(builder);
  builder.add_shape(leaf, {builder.layer(1, 0), rectangle({0, 0}, {5000, 2500})});
  builder.add_instance(
      top, {leaf, {4000, 0}, make_orientation(std::atan2(3, 4) * 180 / std::numbers::pi, 2, false)});
  const Ring turned{{4, 0}, {12, 6}, {9, 10}, {1, 4}};
  EXPECT_LT(error_of(drawn(std::move(builder), top, {{0, 0}, {11'000, 11'000}}, 11),
                     [&](int x, int y) { return signed_area(cut_ring(turned, pixel(x, y))); }),
            sampling_error);
}

}  // namespace
}  // namespace mullion::detail::layout
