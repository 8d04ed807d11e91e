// The geometry objects of GeoJSON (RFC 7946, section 3.1).
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "engine/geometry/shape.hpp"
#include "io/text/json_cursor.hpp"

namespace mullion::detail {

/// The "type" of the object at the cursor, wherever among its members it is. Empty if it has none.
std::string peek_type(JsonCursor json);

std::optional<NodeType> geometry_type(std::string_view name);

/// Replaces `shape` with the geometry or null at the cursor. Returns whether any position had numbers after
/// Z. PostGIS puts the member "crs" in the geometry, and `read_crs` must take its value.
bool read_geometry(JsonCursor& json, Shape& shape, const std::function<void()>& read_crs);

}  // namespace mullion::detail
