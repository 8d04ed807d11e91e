// The exact test of one segment against a window.
#pragma once

#include "engine/geometry/box.hpp"
#include "engine/geometry/orientation.hpp"

namespace mullion::detail {

/// A point counts as axis-parallel.
inline bool is_axis_parallel(const Segment& s) { return s.a.x == s.b.x || s.a.y == s.b.y; }

/// The same segment with its anchor, the lexicographically smaller end, as `a`.
inline Segment anchored(const Segment& s) {
  const bool reversed = s.b.x < s.a.x || (s.b.x == s.a.x && s.b.y < s.a.y);
  return reversed ? Segment{s.b, s.a} : s;
}

/// Whether the segment and the closed window share a point. The window may be unbounded.
inline bool meets(const Segment& segment, const Box& window) {
  const Box part = intersection(bounds(segment), window);
  if (is_empty(part)) return false;
  if (is_axis_parallel(segment)) return true;
  // The line meets the box unless it passes above the box's upper corner or below its lower one.
  const Segment s = anchored(segment);
  const bool rising = s.a.y < s.b.y;
  const Point upper{rising ? part.min.x : part.max.x, part.max.y};
  const Point lower{rising ? part.max.x : part.min.x, part.min.y};
  return orientation(s.a, s.b, upper) >= 0 && orientation(s.a, s.b, lower) <= 0;
}

}  // namespace mullion::detail
