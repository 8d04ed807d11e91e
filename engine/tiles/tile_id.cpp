#include "engine/tiles/tile_id.hpp"

#include <utility>

namespace mullion::detail {
namespace {

/// The curve runs through the quarters top left, bottom left, bottom right, top right, and is mirrored in a
/// diagonal within the first and the last. Mirroring is its own inverse.
void mirror(TileId& place, std::uint64_t step, std::uint32_t mask) {
  if (step == 0) std::swap(place.x, place.y);
  if (step == 3) place = {place.z, ~place.y & mask, ~place.x & mask};
}

}  // namespace

std::string TileId::name() const {
  return std::to_string(z) + '/' + std::to_string(x) + '/' + std::to_string(y);
}

std::optional<TileId> existing_tile(std::int64_t z, std::int64_t x, std::int64_t y) {
  if (z < 0 || z > max_zoom || x < 0 || y < 0 || (x | y) >> z != 0) return std::nullopt;
  return TileId{static_cast<std::uint32_t>(z), static_cast<std::uint32_t>(x), static_cast<std::uint32_t>(y)};
}

std::uint64_t tile_number(const TileId& tile) {
  TileId place = tile;
  std::uint64_t along = 0;
  for (std::uint32_t bit = tile.z; bit-- > 0;) {
    const std::uint32_t step = (3 * (place.x >> bit & 1)) ^ (place.y >> bit & 1);
    along = 4 * along + step;
    mirror(place, step, (1U << bit) - 1);
  }
  return first_tile_number(tile.z) + along;
}

TileId numbered_tile(std::uint64_t number) {
  TileId tile;
  while (tile.z < max_zoom && first_tile_number(tile.z + 1) <= number) ++tile.z;
  std::uint64_t along = number - first_tile_number(tile.z);
  for (std::uint32_t bit = 0; bit < tile.z; ++bit, along /= 4) {
    const auto step = static_cast<std::uint32_t>(along % 4);
    mirror(tile, step, (1U << bit) - 1);
    tile.x |= step / 2 << bit;
    tile.y |= (step ^ step / 2) % 2 << bit;
  }
  return tile;
}

}  // namespace mullion::detail
