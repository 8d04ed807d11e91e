// Comparisons and bounds of closed boxes. All are exact.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "mullion/geometry.hpp"

namespace mullion::detail {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// The bounds of nothing: it meets no finite box, and `united` with a box gives that box.
inline constexpr Box empty_box{{infinity, infinity}, {-infinity, -infinity}};

inline bool is_empty(const Box& box) { return box.min.x > box.max.x || box.min.y > box.max.y; }

inline bool is_finite(const Point& p) { return std::isfinite(p.x) && std::isfinite(p.y); }

inline Box united(const Box& a, const Box& b) {
  return {{std::min(a.min.x, b.min.x), std::min(a.min.y, b.min.y)},
          {std::max(a.max.x, b.max.x), std::max(a.max.y, b.max.y)}};
}

inline Box united(const Box& box, const Point& p) { return united(box, Box{p, p}); }

/// The common part, which `is_empty` where the boxes don't meet.
inline Box intersection(const Box& a, const Box& b) {
  return {{std::max(a.min.x, b.min.x), std::max(a.min.y, b.min.y)},
          {std::min(a.max.x, b.max.x), std::min(a.max.y, b.max.y)}};
}

inline Box bounds(const Segment& s) { return united(Box{s.a, s.a}, s.b); }

inline Box bounds(std::span<const Point> points) {
  Box box = empty_box;
  for (const Point& p : points) box = united(box, p);
  return box;
}

inline bool is_finite(std::span<const Point> points) {
  return std::all_of(points.begin(), points.end(), [](const Point& p) { return is_finite(p); });
}

/// Whether the boxes share a point; touching counts.
inline bool meets(const Box& a, const Box& b) {
  return a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.y <= b.max.y && b.min.y <= a.max.y;
}

inline bool contains(const Box& outer, const Box& inner) {
  return outer.min.x <= inner.min.x && inner.max.x <= outer.max.x && outer.min.y <= inner.min.y &&
         inner.max.y <= outer.max.y;
}

inline bool contains(const Box& box, const Point& p) { return contains(box, Box{p, p}); }

/// Mirrors in the diagonal, which turns a vertical case into the horizontal one.
inline Point transposed(const Point& p) { return {p.y, p.x}; }
inline Box transposed(const Box& box) { return {transposed(box.min), transposed(box.max)}; }

}  // namespace mullion::detail
