// Distances in metres from one point on an ellipsoid, to segments that are straight in longitude and
// latitude. It has the members of PlaneRuler. Coordinates are degrees, and longitudes may run past 180.
//
// A distance is Lambert's formula for the geodesic (W. D. Lambert, 1942), at the point of the segment that is
// nearest on the sphere. On the Earth that is within 0.01% of the truth, or 0.2% near the antipodes.
#pragma once

#include "engine/geometry/box.hpp"

namespace mullion::detail {

/// WGS 84 by default.
struct Ellipsoid {
  double radius = 6'378'137;  ///< At the equator, in metres.
  double flattening = 1 / 298.257223563;
};

class GlobeRuler {
 public:
  /// `extent` bounds all that will be measured.
  GlobeRuler(const Point& origin, const Ellipsoid& ellipsoid, const Box& extent);

  /// Whole turns from the point given, so as to be nearest the extent.
  [[nodiscard]] const Point& origin() const { return origin_; }

  [[nodiscard]] double unit() const;
  [[nodiscard]] double to(const Segment& segment) const;
  [[nodiscard]] double at_least(const Box& box) const;
  [[nodiscard]] Box reach(double distance) const;

 private:
  /// The latitude on the sphere that Lambert's formula starts from.
  [[nodiscard]] double reduced(const Point& p) const;
  [[nodiscard]] double lambert(double angle, double x, double y) const;
  [[nodiscard]] double geodesic_to(const Point& p) const;
  [[nodiscard]] double far_bound(const Box& box) const;

  Point origin_;
  Ellipsoid ellipsoid_;
  Box extent_;
  double least_radius_;  ///< No way on the ellipsoid is shorter than on a sphere of this radius.
};

}  // namespace mullion::detail
