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

/// More than the whole planet has up to zoom 14.
inline constexpr std::uint64_t most_tiles = 400'000'000;

/// A tile, alone or with all within it.
struct TilePiece {
  TileId tile;
  bool is_alone;
};

class TileChoice {
 public:
  explicit TileChoice(Zooms zooms) : TileChoice(zooms, Box{{-180, -90}, {180, 90}}) {}

  /// In longitude and latitude. With min.x > max.x the window crosses the antimeridian.
  TileChoice(Zooms zooms, const Box& window);

  /// The tiles are of those zooms, in any order, and may repeat.
  TileChoice(Zooms zooms, std::span<const TileId> tiles);

  /// Keeps only the chosen tiles that are in these pieces, which share none.
  void narrow_to(std::vector<TilePiece> pieces) { pieces_ = std::move(pieces); }

  [[nodiscard]] Zooms zooms() const { return zooms_; }

  [[nodiscard]] bool has(const TileId& tile) const { return chosen_within(tile, tile.z) > 0; }

  /// Whether the tile or one within it is chosen.
  [[nodiscard]] bool reaches(const TileId& tile) const;

  /// Whether the chosen tiles of some zoom fill the tile.
  [[nodiscard]] bool fills(const TileId& tile) const;

  /// How many tiles of a zoom are chosen within a tile of that or a lower one.
  [[nodiscard]] std::uint64_t chosen_within(const TileId& tile, std::uint32_t z) const;

  /// As they were before any narrowing.
  [[nodiscard]] std::vector<TileRange> ranges() const;

 private:
  [[nodiscard]] std::uint64_t named_within(const TileId& tile, std::uint32_t z) const;

  Zooms zooms_;
  std::optional<std::vector<TilePiece>> pieces_;
  std::vector<std::vector<TileRange>> ranges_;  ///< By zoom, without overlap. None for a list.
  std::vector<std::uint64_t> listed_;           ///< Sorted tile numbers.
};

}  // namespace mullion::detail
