// Cutting one segment or one ring to a window: the steps that clipping and measuring share.
#pragma once

#include <span>

#include "engine/geometry/ring.hpp"

namespace mullion::detail {

/// The part within the window of a segment that `meets` it. An end that was cut lies exactly on the border,
/// and is the same point whichever way the segment runs.
Segment cut_segment(const Segment& segment, const Box& window);

/// The ring with whatever lay outside the window laid along the border (Sutherland and Hodgman, "Reentrant
/// Polygon Clipping", 1974). It winds around every point within as it did before, so this is right for any
/// ring, but separate parts stay joined by bridges of no width.
Ring cut_ring(std::span<const Point> ring, const Box& window);

/// Whether a segment within the window runs along one of its sides.
inline bool is_on_border(const Segment& s, const Box& window) {
  return (s.a.x == s.b.x && (s.a.x == window.min.x || s.a.x == window.max.x)) ||
         (s.a.y == s.b.y && (s.a.y == window.min.y || s.a.y == window.max.y));
}

}  // namespace mullion::detail
