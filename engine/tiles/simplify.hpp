// Simplifying and rounding in one step.
//
// This is Douglas and Peucker's method (1973), but it measures the true vertices against the rounded edges.
// The two errors then don't add up: the result and the path are nowhere further apart than the tolerance, or
// half a unit's diagonal if that is more.
#pragma once

#include <span>

#include "engine/tiles/tile_paths.hpp"

namespace mullion::detail {

/// Extends the open path of `out` by `path`, which is in tile units and not empty. Both its ends are kept.
void simplify(std::span<const Point> path, double tolerance, TilePaths& out);

}  // namespace mullion::detail
