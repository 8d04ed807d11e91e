// A grid of equal tiles from (0, 0), and which of them hold something.
#pragma once

#include <cstdint>
#include <vector>

#include "io/source/source.hpp"

namespace mullion::detail {

/// Of the tiles that hold something, each of which becomes a file.
inline constexpr std::size_t max_grid_tiles = 1'000'000;

struct GridTile {
  std::int64_t column;
  std::int64_t row;
};

class PlaneGrid {
 public:
  /// The size is positive and the halo not negative. Both are taken as the decimals that they were written
  /// as, so that the edge after three tiles of 0.1 is 0.3.
  PlaneGrid(const Point& size, double halo);

  /// Around all tiles from the lower left to the upper right one, with the halo.
  [[nodiscard]] Box window(const GridTile& first, const GridTile& last) const;
  [[nodiscard]] Box window(const GridTile& tile) const { return window(tile, tile); }

  /// The tiles whose window has a hit, by column and then by row. An empty region costs one count, whatever
  /// its size. Throws UsageError for more than `max_grid_tiles`.
  [[nodiscard]] std::vector<GridTile> occupied(const Selection& selection) const;

 private:
  // Lengths are multiplied by `scale_`, which makes decimals whole.
  Point size_;
  double halo_;
  double scale_ = 1;
};

}  // namespace mullion::detail
