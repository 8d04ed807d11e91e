// The window of --polygon: well-known text, a file of that, or a map file.
#pragma once

#include <memory>
#include <string>

#include "engine/polygon/prepared_polygon.hpp"
#include "io/source/reporter.hpp"
#include "io/source/source.hpp"

namespace mullion::detail {

struct PolygonInput {
  std::shared_ptr<const PreparedPolygon> polygon;
  Crs crs;  ///< That of a map file, or of an SRID.
};

/// Several geometries in a file make one window, their union. What is wrong is a UsageError in the argument
/// itself, and an InputError in a file.
PolygonInput read_polygon_input(const std::string& argument, Reporter& reporter);

/// The polygons of a collection as they are if they make a valid window, and otherwise their union.
std::shared_ptr<const PreparedPolygon> dissolved_if_need_be(const Shape& polygons);

}  // namespace mullion::detail
