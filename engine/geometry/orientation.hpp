// The one inexact step of a window query, made exact: on which side of a line does a point lie?
//
// A floating-point estimate with an error bound decides nearly every call (Shewchuk, "Adaptive Precision
// Floating-Point Arithmetic and Fast Robust Geometric Predicates", 1997). The rest go to integer
// arithmetic, which unlike floating-point expansions also survives overflow and underflow.
#pragma once

#include <cmath>

#include "mullion/geometry.hpp"

namespace mullion::detail {

/// `orientation` without the filter.
int exact_orientation(const Point& a, const Point& b, const Point& c);

/// 1 if `c` is left of the line from `a` to `b`, -1 if right, 0 if on it. Coordinates must be finite.
inline int orientation(const Point& a, const Point& b, const Point& c) {
  const double left = (b.x - a.x) * (c.y - a.y);
  const double right = (b.y - a.y) * (c.x - a.x);
  const double estimate = left - right;
  // The constant term covers underflow. After overflow the bound is infinite or NaN and decides nothing.
  const double error = 0x1p-51 * (std::abs(left) + std::abs(right)) + 0x1p-1020;
  if (estimate > error) return 1;
  if (estimate < -error) return -1;
  return exact_orientation(a, b, c);
}

}  // namespace mullion::detail
