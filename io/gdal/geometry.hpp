// Between GDAL's geometries and shapes.
#pragma once

#include <string>

#include "engine/geometry/shape.hpp"
#include "io/gdal/handles.hpp"

namespace mullion::detail {

/// Replaces `shape`. Curves become GDAL's approximation by lines, and surfaces become multi-polygons.
void to_shape(OGRGeometryH geometry, Shape& shape);

bool wkt_to_shape(const std::string& text, Shape& shape);

OwnedGeometry to_geometry(const ShapeView& shape);

}  // namespace mullion::detail
