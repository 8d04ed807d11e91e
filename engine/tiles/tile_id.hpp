// The tiles of web maps: zoom z has 2^z columns from the west and 2^z rows from the north.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>

#include "mullion/geometry.hpp"

namespace mullion::detail {

inline constexpr std::uint32_t max_zoom = 24;

struct TileId {
  std::uint32_t z = 0;
  std::uint32_t x = 0;
  std::uint32_t y = 0;

  /// `quarter` is 0 to 3.
  [[nodiscard]] TileId child(std::uint32_t quarter) const {
    return {z + 1, 2 * x + quarter % 2, 2 * y + quarter / 2};
  }

  /// Its part of the unit square, grown on every side by `margin` of its width.
  [[nodiscard]] Box square(double margin = 0) const {
    const double width = std::ldexp(1, -static_cast<int>(z));
    return {{(x - margin) * width, (y - margin) * width},
            {(x + 1 + margin) * width, (y + 1 + margin) * width}};
  }

  /// "z/x/y".
  [[nodiscard]] std::string name() const;

  friend bool operator==(const TileId&, const TileId&) = default;
};

/// Nothing for numbers that break the `tile_limits`.
std::optional<TileId> existing_tile(std::int64_t z, std::int64_t x, std::int64_t y);

inline constexpr const char* tile_limits =
    "zooms run from 0 to 24, and columns and rows from 0 to 2^zoom - 1";

/// The tiles of one zoom between two columns and two rows, which belong to it.
struct TileRange {
  std::uint32_t z;
  std::uint32_t min_x, max_x;
  std::uint32_t min_y, max_y;
};

/// The position on the Hilbert curves of all zooms, one after the other, as PMTiles numbers them.
std::uint64_t tile_number(const TileId& tile);
TileId numbered_tile(std::uint64_t number);

/// The number of the first tile of a zoom.
inline std::uint64_t first_tile_number(std::uint32_t z) { return ((std::uint64_t{1} << 2 * z) - 1) / 3; }

}  // namespace mullion::detail
