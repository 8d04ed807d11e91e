// Making valid polygons of rings that clipping, simplifying and rounding have made touch or cross.
//
// Snap rounding (Hobby, "Practical Segment Intersection with Finite Precision Output", 1999) bends each edge
// through the centre of every unit square on its way that holds a vertex or a crossing. Edges then meet only
// at their ends, a sweep finds those that part inside from outside, and these are traced into rings. All of
// it is exact.
#pragma once

#include "engine/tiles/tile_paths.hpp"

namespace mullion::detail {

/// Replaces the rings with valid polygons that cover wherever they wind around: each a shell of positive area
/// by the surveyor's formula, then its holes.
void make_valid(TilePaths& rings);

}  // namespace mullion::detail
