// Moving and growing boxes, and the copies of a world that repeats from west to east. Unlike box.hpp, these
// round.
#pragma once

#include <cmath>

#include "mullion/geometry.hpp"

namespace mullion::detail {

/// By a margin on each side.
inline Box grown(const Box& box, double x, double y) {
  return {{box.min.x - x, box.min.y - y}, {box.max.x + x, box.max.y + y}};
}

inline Box grown(const Box& box, double margin) { return grown(box, margin, margin); }

/// A box in the copy of the world that lies so far to the east.
inline Box turned(const Box& box, double east) {
  return {{box.min.x + east, box.min.y}, {box.max.x + east, box.max.y}};
}

/// The copy of a point that is nearest to another, in a world of this width.
inline Point beside(const Point& other, const Point& p, double turn = 360) {
  return {p.x + std::round((other.x - p.x) / turn) * turn, p.y};
}

inline Point between(const Point& a, const Point& b, double share) {
  return {std::lerp(a.x, b.x, share), std::lerp(a.y, b.y, share)};
}

}  // namespace mullion::detail
