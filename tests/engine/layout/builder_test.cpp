// Units, and what a layout may not be.

#include "engine/layout/builder.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include "engine/layout/index.hpp"
#include "tests/support/errors.hpp"

namespace mullion::detail::layout {
namespace {

TEST(Unit, ADecimalThatNamesAGridPointIsThatPoint) {
  for (const auto& [unit, digits, exponent] : {std::tuple{0.0009999999999999998, 1, "e-3"},
                                               {0.0010000000000000005, 1, "e-3"},
                                               {0.00025, 25, "e-5"},
                                               {0.005, 5, "e-3"}}) {
    const Unit grid(unit);
    for (std::int64_t steps = -2'000'000'000; steps < 2'000'000'000; steps += 999'983) {
      const double decimal = std::stod(std::to_string(steps * digits) + exponent);
      const auto exact = static_cast<double>(steps);
      ASSERT_EQ(grid.to_micrometres(exact), decimal);
      ASSERT_EQ(grid.to_steps(decimal), exact);
      ASSERT_GT(grid.to_steps(std::nextafter(decimal, infinity)), exact);
      ASSERT_LT(grid.to_steps(std::nextafter(decimal, -infinity)), exact);
    }
  }
}

TEST(Unit, LeavesOtherValuesBetweenGridPoints) {
  EXPECT_EQ(Unit(0.001).to_steps(1.0005), 1000.5);
  EXPECT_NEAR(Unit(0.001).to_steps(1.0003), 1000.3, 1e-9);
  EXPECT_EQ(Unit(1.0 / 3000).micrometres(), 0.000333333333333);
  EXPECT_THROW(Unit(0), InputError);
}

/// Indexes `count` cells, each of which places the one before.
void index_chain(CellId count, const Orientation& orientation, const Lattice& lattice) {
  LayoutBuilder builder;
  for (CellId cell = 0; cell < count; ++cell) {
    builder.add_cell("c" + std::to_string(cell));
    if (cell > 0) builder.add_instance(cell, {cell - 1, {0, 0}, orientation, builder.repetition(lattice)});
  }
  builder.add_shape(0, {builder.layer(1, 0), rectangle({0, 0}, {100, 100})});
  build_index(std::move(builder).finish("test", 1));
}

TEST(LayoutLimits, RefuseWithTheCellsName) {
  const Orientation plain = rigid_orientations[0];
  EXPECT_TRUE(
      fails_with<InputError>([&] { index_chain(100'000, plain, {}); }, "'c1001' has more than 1000 levels"));
  EXPECT_TRUE(fails_with<InputError>(
      [&] {
        index_chain(4, plain, {30'000, 30'000, {1, 0}, {0, 1}});
      },
      "'c2' has more than 4194304 shapes on top of each other"));
  EXPECT_TRUE(fails_with<InputError>([&] { index_chain(4, make_orientation(30, 1000, false), {}); },
                                     "'c3' has coordinates that don't fit"));
  EXPECT_TRUE(fails_with<InputError>(
      [&] {
        index_chain(2, plain, {30'000, 1, {100'000, 0}, {0, 0}});
      },
      "'c1' has coordinates that don't fit"));
}

TEST(LayoutLimits, RefuseACycle) {
  LayoutBuilder builder;
  for (const char* name : {"top", "a", "b"}) builder.add_cell(name);
  for (const auto& [parent, child] : {std::pair{0U, 1U}, {1U, 2U}, {2U, 1U}})
    builder.add_instance(parent, {child, {0, 0}});
  EXPECT_TRUE(
      fails_with<InputError>([&] { (void)std::move(builder).finish("test", 1); }, "'a' contains itself"));
}

TEST(LayoutBuilder, StoresAnOutlineOnceAndOverTheWholeGrid) {
  LayoutBuilder builder;
  const Figure first = builder.polygon(std::vector<Vector>{{0, 0}, {5, 0}, {0, 5}});
  EXPECT_EQ(builder.polygon(std::vector<Vector>{{7, 7}, {12, 7}, {7, 12}, {7, 7}}).outline, first.outline);
  const Figure vast =
      builder.polygon(std::vector<Vector>{{grid_min, grid_min}, {grid_max, 0}, {0, grid_max}});
  builder.add_shape(builder.add_cell("top"), {builder.layer(1, 0), vast});
  EXPECT_NO_THROW(std::move(builder).finish("test", 1).verify());
}

}  // namespace
}  // namespace mullion::detail::layout
