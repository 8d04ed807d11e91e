// Cutting a polygon with holes to a window, such that the pieces are valid polygons.
//
// The edges that pass through the window are kept, and closed with those stretches of its border that lie
// in the polygon (as in Weiler and Atherton, "Hidden Surface Removal Using Polygon Area Sorting", 1977).
// The faces of that graph are the pieces.
#pragma once

#include <vector>

#include "engine/clip/faces.hpp"

namespace mullion::detail {

/// The rings may run either way. A hole that a cut of no width joins to the shell, as in GDSII, comes out
/// as a hole. A polygon that crosses itself has no valid pieces, but its result still covers the right area.
std::vector<Polygon> clip_polygon(const Polygon& polygon, const Box& window);

}  // namespace mullion::detail
