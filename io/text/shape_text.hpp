// A geometry as GeoJSON or as well-known text, appended to a string. The shape must be well formed.
#pragma once

#include <string>
#include <string_view>

#include "engine/geometry/shape.hpp"

namespace mullion::detail {

/// Such as "MultiLineString".
std::string_view geojson_name(NodeType type);

void append_geojson(std::string& out, const ShapeView& shape);

/// The null geometry gives nothing.
void append_wkt(std::string& out, const ShapeView& shape);

}  // namespace mullion::detail
