// The overlays of GEOS, through GDAL. Polygons that aren't valid are mended first.
#pragma once

#include "engine/geometry/shape.hpp"

namespace mullion::detail {

/// The union of the polygons in a collection.
Shape dissolve(const ShapeView& polygons);

/// Of each point, line and area, the points, lines or areas that lie in the window. A ring that crosses
/// itself encloses by the even-odd rule, or else whatever it winds around.
Shape intersect(const ShapeView& shape, const ShapeView& window, bool is_nonzero);

}  // namespace mullion::detail
