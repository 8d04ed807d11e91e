// Shapes in another CRS, vertex by vertex unless that would tear one where the new CRS cuts the world open:
// at the antimeridian, or opposite a projection's central meridian. Such a shape is cut there, as RFC 7946
// asks.
#pragma once

#include <memory>
#include <mutex>

#include "engine/geometry/shape.hpp"
#include "io/gdal/gdal_module.hpp"

namespace mullion::detail {

/// Any thread may call it.
class ShapeConverter {
 public:
  ShapeConverter(Crs from, Crs to);

  [[nodiscard]] const Reprojector& reprojector() const { return *forward_; }

  /// The result is in `room`. Throws InputError for a vertex that has no place in the new CRS.
  ShapeView convert(const ShapeView& shape, Shape& room) const;

  /// Whether converted shapes within these bounds may be torn.
  [[nodiscard]] bool may_tear(const Box& converted) const;

 private:
  /// The way to a projection through its own longitudes and latitudes.
  struct Detour {
    std::unique_ptr<Reprojector> to_degrees;  ///< Null if the projection has no seam.
    std::unique_ptr<Reprojector> from_degrees;
    double central_meridian = 0;
  };

  [[nodiscard]] const Detour& detour() const;

  Crs from_;
  Crs to_;
  std::unique_ptr<Reprojector> forward_;
  mutable std::once_flag has_detour_;
  mutable Detour detour_;
};

}  // namespace mullion::detail
