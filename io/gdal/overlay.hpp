// The overlays of GEOS, through GDAL. Polygons that aren't valid are mended first.
#pragma once

#include "engine/geometry/shape.hpp"

namespace mullion::detail {

/// The union of the polygons in a collection.
Shape dissolve(const ShapeView& polygons);

/// Of each point, line and area, the points, lines or areas that lie in the window.
Shape intersect(const ShapeView& shape, const ShapeView& window);

}  // namespace mullion::detail
