// Which tiles a run is to cut: whole zooms, those that meet a window, or those of a list.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/tiles/tile_id.hpp"

namespace mullion::detail {

struct Zooms {
  std::uint32_t min = 0;
  std::uint32_t max = 0;
};

class TileChoice {
 public:
  explicit TileChoice(Zooms zooms) : TileChoice(zooms, Box{{-180, -90}, {180, 90}}) {}

  /// In longitude and latitude. With min.x > max.x the window crosses the antimeridian.
  TileChoice(Zooms zooms, const Box& window);

  /// The tiles are of those zooms, in any order, and may repeat.
  TileChoice(Zooms zooms, std::span<const TileId> tiles);

  [[nodiscard]] Zooms zooms() const { return zooms_; }

  [[nodiscard]] bool has(const TileId& tile) const { return chosen_within(tile, tile.z) > 0; }

  /// Whether the tile or one within it is chosen.
  [[nodiscard]] bool reaches(const TileId& tile) const;

  /// Whether the chosen tiles of some zoom fill the tile.
  [[nodiscard]] bool fills(const TileId& tile) const;

  /// How many tiles of a zoom are chosen within a tile of that or a lower one.
  [[nodiscard]] std::uint64_t chosen_within(const TileId& tile, std::uint32_t z) const;

  [[nodiscard]] std::vector<TileRange> ranges() const;

 private:
  Zooms zooms_;
  std::vector<std::vector<TileRange>> ranges_;  ///< By zoom, without overlap. None for a list.
  std::vector<std::uint64_t> listed_;           ///< Sorted tile numbers.
};

}  // namespace mullion::detail
