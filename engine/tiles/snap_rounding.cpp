#include "engine/tiles/snap_rounding.hpp"

#include <algorithm>
#include <cstdlib>
#include <tuple>

#include "engine/clip/faces.hpp"

namespace mullion::detail {
namespace {

struct Edge {
  TilePoint a;  ///< Comes before `b`, by x and then by y.
  TilePoint b;
  int step;  ///< How much the winding number grows from its right to its left.

  [[nodiscard]] std::int32_t min_y() const { return std::min(a.y, b.y); }
  [[nodiscard]] std::int32_t max_y() const { return std::max(a.y, b.y); }
};

Edge directed(const TilePoint& from, const TilePoint& to, int step) {
  return from < to ? Edge{from, to, step} : Edge{to, from, -step};
}

/// Positive if `p` is to the left of the edge's line.
std::int64_t side(const Edge& e, const TilePoint& p) {
  return std::int64_t{e.b.x - e.a.x} * (p.y - e.a.y) - std::int64_t{e.b.y - e.a.y} * (p.x - e.a.x);
}

bool is_within(const Edge& e, const TilePoint& p) { return e.a < p && p < e.b && side(e, p) == 0; }

/// The order of the sweep: by start, then from right to left.
bool comes_before(const Edge& e, const Edge& f) {
  if (e.a != f.a) return e.a < f.a;
  const std::int64_t turn = side(e, f.b);
  return turn != 0 ? turn > 0 : e.b < f.b;
}

std::int32_t nearest(std::int64_t numerator, std::int64_t denominator) {
  if (denominator < 0) std::tie(numerator, denominator) = std::pair(-numerator, -denominator);
  const auto [quotient, remainder] = std::div(2 * numerator + denominator, 2 * denominator);
  return static_cast<std::int32_t>(quotient - (remainder < 0 ? 1 : 0));
}

/// Adds the rounded crossings of sorted edges, and says whether any two meet other than end to end.
bool find_contacts(std::span<const Edge> edges, std::vector<TilePoint>& crossings) {
  const auto are_opposite = [](std::int64_t u, std::int64_t v) {
    return (u < 0 && v > 0) || (u > 0 && v < 0);
  };
  bool touches = false;
  for (auto e = edges.begin(); e != edges.end(); ++e) {
    for (auto f = e + 1; f != edges.end() && f->a.x <= e->b.x; ++f) {
      if (f->min_y() > e->max_y() || f->max_y() < e->min_y()) continue;
      const std::int64_t before = side(*f, e->a);
      const std::int64_t after = side(*f, e->b);
      if (are_opposite(before, after) && are_opposite(side(*e, f->a), side(*e, f->b))) {
        crossings.push_back({e->a.x + nearest(before * (e->b.x - e->a.x), before - after),
                             e->a.y + nearest(before * (e->b.y - e->a.y), before - after)});
      }
      touches = touches || is_within(*e, f->a) || is_within(*e, f->b) || is_within(*f, e->b);
    }
  }
  return touches || !crossings.empty();
}

/// For a centre within the edge's bounds. A square holds its sides and corner towards smaller coordinates.
bool passes_square(const Edge& e, const TilePoint& centre) {
  const std::int64_t dx = e.b.x - e.a.x;
  const std::int64_t dy = e.b.y - e.a.y;
  const std::int64_t twice = 2 * side(e, centre);
  return std::abs(twice) < dx + std::abs(dy) || twice == dx - dy;
}

/// `centres` are sorted, and include the edges' ends.
std::vector<Edge> snapped(std::span<const Edge> edges, std::span<const TilePoint> centres) {
  std::vector<Edge> pieces;
  std::vector<TilePoint> way;
  for (const Edge& e : edges) {
    way.clear();
    auto centre = std::lower_bound(centres.begin(), centres.end(), TilePoint{e.a.x, e.min_y()});
    for (; centre != centres.end() && centre->x <= e.b.x; ++centre) {
      if (centre->y >= e.min_y() && centre->y <= e.max_y() && passes_square(e, *centre))
        way.push_back(*centre);
    }
    if (e.b.y < e.a.y) {
      std::sort(way.begin(), way.end(), [](const TilePoint& p, const TilePoint& q) {
        return std::pair(p.x, q.y) < std::pair(q.x, p.y);
      });
    }
    for (std::size_t i = 1; i < way.size(); ++i) pieces.push_back(directed(way[i - 1], way[i], e.step));
  }
  std::sort(pieces.begin(), pieces.end(), comes_before);
  return pieces;
}

/// Of sorted edges that meet only at their ends, or are equal, those with a winding number of 0 on one side.
std::vector<FaceEdge> outline(std::span<const Edge> edges, std::span<const TilePoint> vertices) {
  struct Crossed {
    const Edge* edge;
    int winding;  ///< To its left.
  };
  std::vector<Crossed> crossed;  // By the sweep line, from right to left.
  std::vector<FaceEdge> found;
  auto next = edges.begin();
  for (const TilePoint& vertex : vertices) {
    auto at = std::partition_point(crossed.begin(), crossed.end(),
                                   [&](const Crossed& c) { return side(*c.edge, vertex) > 0; });
    at = crossed.erase(
        at, std::find_if(at, crossed.end(), [&](const Crossed& c) { return c.edge->b != vertex; }));
    int winding = at == crossed.begin() ? 0 : (at - 1)->winding;
    while (next != edges.end() && next->a == vertex) {
      const Edge& edge = *next;
      const int right = winding;
      for (; next != edges.end() && next->a == edge.a && next->b == edge.b; ++next) winding += next->step;
      if (winding == right) continue;
      at = crossed.insert(at, {&edge, winding}) + 1;
      const Vertex a{unrounded(edge.a), 0};
      const Vertex b{unrounded(edge.b), 0};
      if (right == 0) found.push_back({a, b});
      if (winding == 0) found.push_back({b, a});
    }
  }
  return found;
}

void sort_and_merge(std::vector<TilePoint>& points) {
  std::sort(points.begin(), points.end());
  points.erase(std::unique(points.begin(), points.end()), points.end());
}

}  // namespace

void make_valid(TilePaths& rings) {
  std::vector<Edge> edges;
  edges.reserve(rings.points.size());
  for (std::size_t i = 0; i < rings.ends.size(); ++i) {
    TilePoint last = rings[i].back();
    for (const TilePoint& p : rings[i]) edges.push_back(directed(std::exchange(last, p), p, 1));
  }
  std::sort(edges.begin(), edges.end(), comes_before);
  std::vector<TilePoint> vertices = rings.points;
  sort_and_merge(vertices);

  std::vector<TilePoint> crossings;
  if (find_contacts(edges, crossings)) {
    vertices.insert(vertices.end(), crossings.begin(), crossings.end());
    sort_and_merge(vertices);
    edges = snapped(edges, vertices);
  } else if (rings.ends.size() == 1 && vertices.size() == rings.points.size()) {
    // A simple ring has its inside to the left of the first edge that the sweep meets.
    if (edges.front().step < 0) std::reverse(rings.points.begin(), rings.points.end());
    return;
  }

  rings.clear();
  const std::vector<Polygon> polygons = trace_faces(outline(edges, vertices)).value();
  for (const Polygon& polygon : polygons) {
    for (const Vertices& ring : polygon) {
      for (std::size_t i = 1; i < ring.size(); ++i) rings.extend(rounded(ring[i]));
      rings.close(3);
    }
  }
}

}  // namespace mullion::detail
