#include "io/gdal/overlay.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "io/gdal/geometry.hpp"
#include "io/gdal/messages.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

using Parts = std::vector<OwnedGeometry>;

/// Adds copies of the points, lines and polygons in a geometry. A `dimension` of -1 takes all.
void gather(OGRGeometryH geometry, int dimension, Parts& parts) {
  if (OGR_G_IsEmpty(geometry) != 0) return;
  if (wkbFlatten(OGR_G_GetGeometryType(geometry)) > wkbPolygon) {
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); ++i)
      gather(OGR_G_GetGeometryRef(geometry, i), dimension, parts);
  } else if (dimension < 0 || OGR_G_GetDimension(geometry) == dimension) {
    parts.emplace_back(OGR_G_Clone(geometry));
  }
}

Parts parts_of(const ShapeView& shape) {
  Parts parts;
  gather(to_geometry(shape).get(), -1, parts);
  return parts;
}

/// The least type that holds them all.
OwnedGeometry joined(Parts parts) {
  if (parts.size() <= 1) return parts.empty() ? nullptr : std::move(parts.front());
  const auto type_of = [](const OwnedGeometry& part) {
    return wkbFlatten(OGR_G_GetGeometryType(part.get()));
  };
  const OGRwkbGeometryType type = type_of(parts.front());
  const bool is_uniform =
      std::all_of(parts.begin(), parts.end(), [&](const auto& part) { return type_of(part) == type; });
  OwnedGeometry all(OGR_G_CreateGeometry(is_uniform ? OGR_GT_GetCollection(type) : wkbGeometryCollection));
  for (OwnedGeometry& part : parts) OGR_G_AddGeometryDirectly(all.get(), part.release());
  return all;
}

OwnedGeometry checked(OGRGeometryH result, const GdalMessages& messages) {
  if (result == nullptr) throw InputError("polygons can't be overlaid: " + messages.failure());
  return OwnedGeometry(result);
}

/// Nothing, for a ring of too few vertices to be an area.
Parts mended(OwnedGeometry part, bool is_nonzero = false) {
  const GdalMessages quiet;
  const int dimension = OGR_G_GetDimension(part.get());
  const std::array<const char*, 2> options{is_nonzero ? "METHOD=STRUCTURE" : nullptr, nullptr};
  if (dimension == 2 && OGR_G_IsValid(part.get()) == 0)
    part.reset(OGR_G_MakeValidEx(part.get(), const_cast<char**>(options.data())));
  Parts parts;
  if (part) gather(part.get(), dimension, parts);
  return parts;
}

Shape shape_of(const OwnedGeometry& geometry) {
  Shape shape;
  to_shape(geometry.get(), shape);
  return shape;
}

}  // namespace

Shape dissolve(const ShapeView& polygons) {
  const GdalMessages messages;
  const OwnedGeometry all(OGR_G_CreateGeometry(wkbMultiPolygon));
  for (OwnedGeometry& polygon : parts_of(polygons)) {
    for (OwnedGeometry& part : mended(std::move(polygon)))
      OGR_G_AddGeometryDirectly(all.get(), part.release());
  }
  if (OGR_G_IsEmpty(all.get()) != 0) return {};
  return shape_of(checked(OGR_G_UnionCascaded(all.get()), messages));
}

Shape intersect(const ShapeView& shape, const ShapeView& window, bool is_nonzero) {
  const GdalMessages messages;
  const OwnedGeometry area = joined(parts_of(window));
  Parts remains;
  for (OwnedGeometry& whole : parts_of(shape)) {
    for (const OwnedGeometry& part : mended(std::move(whole), is_nonzero)) {
      gather(checked(OGR_G_Intersection(part.get(), area.get()), messages).get(),
             OGR_G_GetDimension(part.get()), remains);
    }
  }
  return shape_of(joined(std::move(remains)));
}

}  // namespace mullion::detail
