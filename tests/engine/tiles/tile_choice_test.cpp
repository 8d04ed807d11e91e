// Tile numbers against the PMTiles specification, and choices of tiles against brute force.

#include "engine/tiles/tile_choice.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <set>

#include "engine/geometry/box.hpp"
#include "engine/tiles/mercator.hpp"

namespace mullion::detail {
namespace {

TEST(TileNumber, IsThatOfTheSpecification) {
  EXPECT_EQ(tile_number({0, 0, 0}), 0U);
  EXPECT_EQ(tile_number({1, 0, 0}), 1U);
  EXPECT_EQ(tile_number({1, 0, 1}), 2U);
  EXPECT_EQ(tile_number({1, 1, 1}), 3U);
  EXPECT_EQ(tile_number({1, 1, 0}), 4U);
  EXPECT_EQ(tile_number({2, 0, 0}), 5U);
  EXPECT_EQ(tile_number({12, 3423, 1763}), 19078479U);
}

TEST(TileNumber, GoesFromNeighbourToNeighbourAndBack) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 20000; ++i) {
    const std::uint64_t number = i < 6000 ? i : random() % (first_tile_number(max_zoom + 1) - 1);
    const TileId a = numbered_tile(number);
    const TileId b = numbered_tile(number + 1);
    ASSERT_EQ(tile_number(a), number);
    ASSERT_TRUE(a.z != b.z ||
                std::max(a.x, b.x) - std::min(a.x, b.x) + std::max(a.y, b.y) - std::min(a.y, b.y) == 1);
  }
}

void expect_choice_of(const TileChoice& choice, const std::vector<TileId>& chosen) {
  for (std::uint64_t number = 0; number < first_tile_number(6); ++number) {
    const TileId tile = numbered_tile(number);
    std::vector<std::uint32_t> within(6);
    bool fills = false;
    for (const TileId& other : chosen) {
      if (contains(tile.square(), other.square())) fills |= ++within[other.z] == 1U << 2 * (other.z - tile.z);
    }
    ASSERT_EQ(choice.has(tile), within[tile.z] == 1) << tile.name();
    ASSERT_EQ(choice.reaches(tile), std::ranges::max(within) > 0) << tile.name();
    ASSERT_EQ(choice.fills(tile), fills) << tile.name();
  }
  std::size_t in_ranges = 0;
  for (const TileRange& r : choice.ranges())
    in_ranges += std::size_t{r.max_x - r.min_x + 1} * (r.max_y - r.min_y + 1);
  EXPECT_EQ(in_ranges, chosen.size());
}

TEST(TileChoice, OfAWindowIsWhatMeetsItAlsoAcrossTheAntimeridian) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> share(-1, 1);
  for (int round = 0; round < 20; ++round) {
    const double south = 80 * share(random);
    const Box window{{180 * share(random), south},
                     {180 * share(random), south + (90 - south) * std::abs(share(random))}};
    const Box east{window.min, {window.max.x + (window.min.x > window.max.x ? 360 : 0), window.max.y}};
    const Box west{{east.min.x - 360, east.min.y}, {east.max.x - 360, east.max.y}};
    std::vector<TileId> chosen;
    for (std::uint64_t number = first_tile_number(2); number < first_tile_number(5); ++number) {
      const Box box = to_degrees(numbered_tile(number).square());
      if (meets(box, east) || meets(box, west)) chosen.push_back(numbered_tile(number));
    }
    expect_choice_of(TileChoice({2, 4}, window), chosen);
  }
}

TEST(TileChoice, OfAListHasEachTileOnce) {
  std::mt19937 random(3);
  std::vector<TileId> listed(300);
  std::set<std::uint64_t> numbers;
  for (TileId& tile : listed) tile = numbered_tile(*numbers.insert(5 + random() % 336).first);
  std::vector<TileId> chosen(numbers.size());
  std::ranges::transform(numbers, chosen.begin(), numbered_tile);
  expect_choice_of(TileChoice({2, 4}, listed), chosen);
}

}  // namespace
}  // namespace mullion::detail
