#include "engine/geometry/match.hpp"

#include <algorithm>

namespace mullion::detail {

bool ring_matches(std::span<const Point> ring, const Box& window, Match match) {
  if (ring.empty() || (match == Match::overlaps && !has_interior(window))) return false;
  if (match == Match::inside) {
    return std::all_of(ring.begin(), ring.end(), [&](const Point& p) { return contains(window, p); });
  }
  int turns = 0;
  Point from = ring.back();
  for (const Point& to : ring) {
    if (matches(Segment{from, to}, window, match)) return true;
    turns += winding({from, to}, window.min);
    from = to;
  }
  return turns != 0;
}

}  // namespace mullion::detail
