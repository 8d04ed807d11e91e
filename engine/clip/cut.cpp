#include "engine/clip/cut.hpp"

#include <algorithm>

#include "engine/geometry/segment.hpp"

namespace mullion::detail {
namespace {

/// Where a segment that isn't vertical reaches an x between its ends. The wider type can't overflow.
Point at_x(const Segment& segment, double x) {
  const auto [a, b] = anchored(segment);
  if (x == b.x) return b;
  using Wide = long double;
  const Wide y = a.y + (Wide{b.y} - a.y) * (Wide{x} - a.x) / (Wide{b.x} - a.x);
  return {x, std::clamp(static_cast<double>(y), std::min(a.y, b.y), std::max(a.y, b.y))};
}

Point at_y(const Segment& s, double y) { return transposed(at_x({transposed(s.a), transposed(s.b)}, y)); }

/// The first point of the segment within the window.
Point entry(const Segment& segment, const Box& window) {
  const Point& from = segment.a;
  const Point corner{std::clamp(from.x, window.min.x, window.max.x),
                     std::clamp(from.y, window.min.y, window.max.y)};
  bool by_side = corner.x != from.x;
  if (corner == from) return from;
  if (by_side && corner.y != from.y) {
    // It starts diagonally off a corner, and enters by the edge that it reaches last.
    const int turn = orientation(segment.a, segment.b, corner);
    if (turn == 0) return corner;
    by_side = (turn < 0) == ((from.x < corner.x) == (from.y < corner.y));
  }
  const Point p = by_side ? at_x(segment, corner.x) : at_y(segment, corner.y);
  return {std::clamp(p.x, window.min.x, window.max.x), std::clamp(p.y, window.min.y, window.max.y)};
}

template <class Keeps, class Crossing>
void cut_by_line(Ring& ring, Ring& scratch, const Keeps& keeps, const Crossing& crossing) {
  if (std::all_of(ring.begin(), ring.end(), keeps)) return;
  scratch.clear();
  const auto add = [&](const Point& p) {
    if (scratch.empty() || scratch.back() != p) scratch.push_back(p);
  };
  Point last = ring.back();
  for (const Point& p : ring) {
    if (keeps(last) != keeps(p)) add(crossing(Segment{last, p}));
    if (keeps(p)) add(p);
    last = p;
  }
  ring.swap(scratch);
}

}  // namespace

Segment cut_segment(const Segment& segment, const Box& window) {
  return {entry(segment, window), entry({segment.b, segment.a}, window)};
}

Ring cut_ring(std::span<const Point> ring, const Box& window) {
  Ring cut(ring.begin(), ring.end());
  Ring scratch;
  for (const double sign : {1.0, -1.0}) {
    const Point limit = sign > 0 ? window.min : window.max;
    const auto keeps_x = [&](const Point& p) { return sign * p.x >= sign * limit.x; };
    const auto keeps_y = [&](const Point& p) { return sign * p.y >= sign * limit.y; };
    cut_by_line(cut, scratch, keeps_x, [&](const Segment& s) { return at_x(s, limit.x); });
    cut_by_line(cut, scratch, keeps_y, [&](const Segment& s) { return at_y(s, limit.y); });
  }
  return cut;
}

}  // namespace mullion::detail
