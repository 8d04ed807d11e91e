// A point with its height, as clipping carries it along.
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "engine/clip/cut.hpp"

namespace mullion::detail {

struct Vertex : Point {
  double z;
};

/// A line, or a ring that repeats its first vertex.
using Vertices = std::vector<Vertex>;

inline Ring flat(const Vertices& ring) { return {ring.begin(), ring.end()}; }

/// `cut_segment` with heights.
inline std::pair<Vertex, Vertex> cut_edge(const Vertex& from, const Vertex& to, const Box& window) {
  const auto with_height = [&](const Point& p) -> Vertex {
    if (p == from) return from;
    if (p == to) return to;
    const bool by_x = std::abs(to.x - from.x) > std::abs(to.y - from.y);
    const double share = by_x ? (p.x - from.x) / (to.x - from.x) : (p.y - from.y) / (to.y - from.y);
    return {p, from.z + share * (to.z - from.z)};
  };
  const Segment part = cut_segment({from, to}, window);
  return {with_height(part.a), with_height(part.b)};
}

}  // namespace mullion::detail
