// The part of any geometry that lies within a window, for maps and layouts alike.
#pragma once

#include "engine/geometry/shape.hpp"

namespace mullion::detail {

/// Replaces `out` with the points, lines and areas that remain of each point, line and area.
///
/// What lies wholly within is unchanged. A line or polygon that falls apart becomes a multi-line or
/// multi-polygon, and a valid polygon gives valid ones, with shells counterclockwise. Z is interpolated.
/// A line that touches the window in single points, or an area that only touches it, leaves nothing; if
/// nothing is left at all, `out` is the null geometry. The nodes of `shape` must agree with its points.
void clip(const ShapeView& shape, const Box& window, Shape& out);

}  // namespace mullion::detail
