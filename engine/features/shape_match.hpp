// The exact test of a whole geometry against a window. A polygon is the area within its first ring and
// outside the others, and a ring that crosses itself encloses by the even-odd rule.
#pragma once

#include <span>

#include "engine/features/run_bounds.hpp"
#include "engine/geometry/match.hpp"
#include "engine/geometry/shape.hpp"

namespace mullion::detail {

class PreparedPolygon;

/// A point, a line, or the outline of a ring. `match` is `touches` or `overlaps`.
bool path_matches(std::span<const Point> path, const RunBounds& runs, const Box& window, Match match);

/// The shape must be well formed. One without vertices matches nothing.
bool shape_matches(const ShapeView& shape, const RunBounds& runs, const Box& window, Match match);
bool shape_matches(const ShapeView& shape, const RunBounds& runs, const PreparedPolygon& window, Match match);

}  // namespace mullion::detail
