// The polygon that a path covers. The formats leave bends, rounding and round ends open; these are the
// choices that KLayout makes, since its picture of a file is the one that users compare with.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/layout/grid.hpp"

namespace mullion::detail::layout {

struct PathStyle {
  std::int64_t width = 0;
  std::int64_t begin_extension = 0;  ///< How far the path reaches beyond its first point. May be negative.
  std::int64_t end_extension = 0;
  bool round = false;  ///< The ends are half ellipses that reach as far as the extensions.

  friend bool operator==(const PathStyle&, const PathStyle&) = default;
};

/// The outline, which overlaps itself where segments are shorter than the path is wide. `spine` has at least
/// one point, and all numbers fit the grid. A single point is a path of no length along the x axis.
std::vector<Vector> path_outline(std::span<const Vector> spine, const PathStyle& style);

}  // namespace mullion::detail::layout
