// Lines or rings on a tile's grid of whole units, with y pointing down.
#pragma once

#include <cmath>
#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "mullion/geometry.hpp"

namespace mullion::detail {

/// Coordinates stay within 2^18 of 0, so that exact tests fit in 64 bits.
struct TilePoint {
  std::int32_t x;
  std::int32_t y;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the 0 in a default comparison for a pointer.
  friend auto operator<=>(const TilePoint&, const TilePoint&) = default;
};

/// Halves go up. The offset keeps the sum positive, where a cast rounds down.
inline TilePoint rounded(const Point& p) {
  constexpr std::int32_t offset = 1 << 20;
  return {static_cast<std::int32_t>(p.x + (offset + 0.5)) - offset,
          static_cast<std::int32_t>(p.y + (offset + 0.5)) - offset};
}

inline Point unrounded(const TilePoint& p) { return {static_cast<double>(p.x), static_cast<double>(p.y)}; }

/// Paths one after another. No vertex equals the next, and a ring doesn't repeat its first one.
struct TilePaths {
  std::vector<TilePoint> points;
  std::vector<std::size_t> ends;

  void clear() {
    points.clear();
    ends.clear();
  }

  /// Where the path that is being added begins.
  [[nodiscard]] std::size_t open_start() const { return ends.empty() ? 0 : ends.back(); }
  [[nodiscard]] std::size_t open_size() const { return points.size() - open_start(); }

  /// Adds a vertex to that path, unless it is there already.
  void extend(const TilePoint& p) {
    if (open_size() == 0 || points.back() != p) points.push_back(p);
  }

  /// Ends that path, or takes it back if it has fewer vertices than `least`.
  void close(std::size_t least) {
    if (open_size() >= least) ends.push_back(points.size());
    points.resize(open_start());
  }

  [[nodiscard]] std::span<const TilePoint> operator[](std::size_t path) const {
    const std::size_t start = path == 0 ? 0 : ends[path - 1];
    return {points.data() + start, ends[path] - start};
  }
};

}  // namespace mullion::detail
