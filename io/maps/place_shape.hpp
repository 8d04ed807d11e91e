// Putting a shape on a plane of the whole world, where vertex by vertex isn't enough.
//
// An edge is straight in the source's CRS, and so in general a curve on the plane. Long edges gain vertices
// that follow it to 6 cm at the equator, a tenth of a unit at zoom 14. A path that crosses the antimeridian
// runs on into the next copy of the world, and a ring around a pole is closed over it.
#pragma once

#include "engine/geometry/shape.hpp"

namespace mullion::detail {

class Reprojector;

enum class Plane {
  mercator,  ///< The unit square.
  degrees,   ///< Longitude and latitude.
};

/// The width of the world.
inline double turn_of(Plane plane) { return plane == Plane::mercator ? 1 : 360; }

/// How far an edge may stray from its curve, as a share of that width.
inline constexpr double most_edge_stray = 0.1 / 4096 / 16384;

struct Placing {
  const Reprojector* to_degrees;  ///< Null if the source is in them.
  Plane plane;
  bool wraps =
      false;  ///< An edge across more than 180 degrees of the source's longitudes takes the short way.
};

/// Appends the shape to `out`. Shells get a positive area and holes a negative one. Heights are kept only in
/// degrees.
void place_shape(const Placing& placing, const ShapeView& shape, Shape& out);

}  // namespace mullion::detail
