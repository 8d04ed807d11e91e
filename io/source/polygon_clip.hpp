// --clip for a polygon window. It loads GDAL, for GEOS's overlay, once a hit crosses the outline.
#pragma once

#include "engine/polygon/prepared_polygon.hpp"

namespace mullion::detail {

/// As `clip` does for a box, except that a line may also be cut where it crosses itself.
void clip_to_polygon(const ShapeView& shape, const PreparedPolygon& window, Shape& out);

/// The same for a layout's point, segment or ring, which covers whatever it winds around.
void clip_outline_to_polygon(const ShapeView& shape, const PreparedPolygon& window, Shape& out);

}  // namespace mullion::detail
