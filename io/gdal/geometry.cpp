#include "io/gdal/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "io/gdal/messages.hpp"
#include "io/text/strings.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

void append_vertices(OGRGeometryH geometry, NodeType type, Shape& shape) {
  const int count = OGR_G_IsEmpty(geometry) != 0 ? 0 : OGR_G_GetPointCount(geometry);
  shape.nodes.push_back({type, static_cast<std::uint32_t>(count)});
  if (count == 0) return;
  const std::size_t first = shape.points.size();
  shape.points.resize(first + count);
  const bool has_z = OGR_G_Is3D(geometry) != 0;
  if (has_z) shape.z.resize(shape.points.size(), no_height);
  OGR_G_GetPoints(geometry, &shape.points[first].x, sizeof(Point), &shape.points[first].y, sizeof(Point),
                  has_z ? &shape.z[first] : nullptr, sizeof(double));
}

NodeType node_type(OGRwkbGeometryType type) {
  if (type == wkbTriangle) return NodeType::polygon;
  if (type == wkbTIN || type == wkbPolyhedralSurface) return NodeType::multi_polygon;
  return static_cast<NodeType>(type);
}

void append(OGRGeometryH geometry, int depth, Shape& shape) {
  if (depth > max_shape_depth) throw InputError("a geometry's collections nest too deep");
  const NodeType type = node_type(wkbFlatten(OGR_G_GetGeometryType(geometry)));
  if (has_vertices(type)) return append_vertices(geometry, type, shape);
  const int parts = OGR_G_GetGeometryCount(geometry);
  shape.nodes.push_back({type, static_cast<std::uint32_t>(parts)});
  for (int i = 0; i < parts; ++i) {
    if (type == NodeType::polygon) {
      append_vertices(OGR_G_GetGeometryRef(geometry, i), NodeType::ring, shape);
    } else {
      append(OGR_G_GetGeometryRef(geometry, i), type == NodeType::collection ? depth + 1 : depth, shape);
    }
  }
}

/// Takes one geometry off the front of `rest`.
OwnedGeometry take_geometry(ShapeView& rest) {
  const auto [type, size] = rest.nodes.front();
  rest.nodes = rest.nodes.subspan(1);
  OwnedGeometry geometry(
      OGR_G_CreateGeometry(type == NodeType::ring ? wkbLinearRing : static_cast<OGRwkbGeometryType>(type)));
  if (!has_vertices(type)) {
    for (std::uint32_t i = 0; i < size; ++i)
      OGR_G_AddGeometryDirectly(geometry.get(), take_geometry(rest).release());
  } else if (size > 0) {
    std::vector<double> z(rest.z.empty() ? 0 : size);
    for (std::size_t i = 0; i < z.size(); ++i) z[i] = std::isfinite(rest.z[i]) ? rest.z[i] : 0;
    OGR_G_SetPoints(geometry.get(), static_cast<int>(size), &rest.points[0].x, sizeof(Point),
                    &rest.points[0].y, sizeof(Point), z.empty() ? nullptr : z.data(), sizeof(double));
    rest.points = rest.points.subspan(size);
    rest.z = rest.z.subspan(z.size());
  }
  return geometry;
}

}  // namespace

void to_shape(OGRGeometryH geometry, Shape& shape) {
  shape.clear();
  if (geometry == nullptr) return;
  OwnedGeometry linear;
  if (OGR_G_HasCurveGeometry(geometry, FALSE) != 0)
    linear.reset(OGR_G_GetLinearGeometry(geometry, 0, nullptr));
  append(linear ? linear.get() : geometry, 0, shape);
  if (!shape.z.empty()) shape.z.resize(shape.points.size(), no_height);
}

bool wkt_to_shape(const std::string& text, Shape& shape) {
  const GdalMessages quiet;
  char* rest = const_cast<char*>(text.c_str());  // GDAL moves the pointer, and writes nothing.
  OGRGeometryH parsed = nullptr;
  const OGRErr error = OGR_G_CreateFromWkt(&rest, nullptr, &parsed);
  const OwnedGeometry geometry(parsed);
  if (error != OGRERR_NONE || !trimmed(rest).empty()) return false;
  to_shape(geometry.get(), shape);
  return true;
}

OwnedGeometry to_geometry(const ShapeView& shape) {
  ShapeView rest = shape;
  return shape.nodes.empty() ? nullptr : take_geometry(rest);
}

}  // namespace mullion::detail
