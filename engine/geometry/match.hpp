// Exact relations between a window and the edges of lines and rings.
//
// An area matches a window if one of its edges does, or else if the window lies within it. The second case
// is settled by the winding number at the window's lower left corner.
#pragma once

#include <span>

#include "engine/geometry/segment.hpp"
#include "mullion/match.hpp"

namespace mullion::detail {

inline bool has_interior(const Box& box) { return box.min.x < box.max.x && box.min.y < box.max.y; }

/// Whether the closed box shares a point with the window's interior.
inline bool overlaps(const Box& box, const Box& window) {
  return box.min.x < window.max.x && window.min.x < box.max.x && box.min.y < window.max.y &&
         window.min.y < box.max.y && has_interior(window);
}

/// Whether the segment shares a point with the window's interior.
inline bool overlaps(const Segment& segment, const Box& window) {
  const Box box = bounds(segment);
  if (!overlaps(box, window)) return false;
  if (is_axis_parallel(segment)) return true;
  const Box part = intersection(box, window);
  const Segment s = anchored(segment);
  const bool rising = s.a.y < s.b.y;
  const Point upper{rising ? part.min.x : part.max.x, part.max.y};
  const Point lower{rising ? part.max.x : part.min.x, part.min.y};
  return orientation(s.a, s.b, upper) > 0 && orientation(s.a, s.b, lower) < 0;
}

inline bool matches(const Box& box, const Box& window, Match match) {
  if (match == Match::inside) return contains(window, box);
  return match == Match::touches ? meets(box, window) : overlaps(box, window);
}

inline bool matches(const Segment& segment, const Box& window, Match match) {
  if (match == Match::inside) return contains(window, bounds(segment));
  return match == Match::touches ? meets(segment, window) : overlaps(segment, window);
}

/// What an edge adds to its ring's winding number around `p`: 1 if it rises past `p` on the right, -1 if it
/// falls there. Ties are broken as if `p` lay infinitesimally further right and, by less, further up.
inline int winding(const Segment& edge, const Point& p) {
  const bool rising = edge.a.y <= p.y;
  if (rising == (edge.b.y <= p.y) || std::max(edge.a.x, edge.b.x) <= p.x) return 0;
  const int direction = rising ? 1 : -1;
  if (p.x < std::min(edge.a.x, edge.b.x)) return direction;
  return orientation(edge.a, edge.b, p) == direction ? direction : 0;
}

/// Whether the area that a ring winds around matches. The ring need not repeat its first vertex.
bool ring_matches(std::span<const Point> ring, const Box& window, Match match);

}  // namespace mullion::detail
