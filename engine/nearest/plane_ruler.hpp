// Distances from one point in the plane. GlobeRuler has the same members.
#pragma once

#include <algorithm>
#include <cmath>

#include "engine/geometry/box.hpp"

namespace mullion::detail {

class PlaneRuler {
 public:
  explicit PlaneRuler(const Point& origin) : origin_(origin) {}

  [[nodiscard]] const Point& origin() const { return origin_; }

  /// About the distance that one unit of a coordinate makes.
  [[nodiscard]] static double unit() { return 1; }

  /// Rounded, but 0 for a segment through the origin. The segment may be a point.
  [[nodiscard]] double to(const Segment& segment) const;

  /// No more than the distance to anything in the box, with room for rounding.
  [[nodiscard]] double at_least(const Box& box) const {
    const Point closest{std::max(box.min.x, std::min(origin_.x, box.max.x)),
                        std::max(box.min.y, std::min(origin_.y, box.max.y))};
    return to({closest, closest}) * (1 - slack);
  }

  /// Bounds on all that is within a distance, which may be infinite, with room for rounding.
  [[nodiscard]] Box reach(double distance) const {
    const double x = distance * (1 + slack) + std::abs(origin_.x) * 0x1p-51 + 0x1p-1022;
    const double y = distance * (1 + slack) + std::abs(origin_.y) * 0x1p-51 + 0x1p-1022;
    return {{origin_.x - x, origin_.y - y}, {origin_.x + x, origin_.y + y}};
  }

 private:
  static constexpr double slack = 0x1p-20;

  Point origin_;
};

}  // namespace mullion::detail
