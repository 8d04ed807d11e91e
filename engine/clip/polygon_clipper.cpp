#include "engine/clip/polygon_clipper.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <optional>

#include "engine/geometry/match.hpp"

namespace mullion::detail {
namespace {

/// The polygon is on its left.
struct Edge {
  Vertex from;
  Vertex to;
  bool used = false;
};

std::pair<double, double> key(const Point& p) { return {p.x, p.y}; }

bool comes_before(const Edge& a, const Edge& b) {
  return std::pair(key(a.from), key(a.to)) < std::pair(key(b.from), key(b.to));
}

Ring flat(const Vertices& ring) { return {ring.begin(), ring.end()}; }

/// The signed area that an edge sweeps as seen from `origin`.
double swept_area(const Point& origin, const Point& from, const Point& to) {
  const Point triangle[] = {origin, from, to};
  return signed_area(triangle);
}

/// A point on the window's border, and how much more often the polygon covers the border after it.
struct Stop {
  Vertex at;
  int change;
};

/// The corners and the ends of edges, counterclockwise from the lower left corner and back to it.
std::vector<Stop> stops_on_border(const std::vector<Edge>& edges, const Box& window, double corner_z) {
  const auto& [min, max] = window;
  const auto position = [window](const Point& p) -> std::pair<int, double> {
    if (p.y == window.min.y) return {0, p.x};
    if (p.x == window.max.x) return {1, p.y};
    if (p.y == window.max.y) return {2, -p.x};
    return {p.x == window.min.x ? 3 : -1, -p.y};
  };
  std::vector<Stop> stops;
  for (const Edge& edge : edges) {
    if (position(edge.to).first >= 0) stops.push_back({edge.to, 1});
    if (position(edge.from).first >= 0) stops.push_back({edge.from, -1});
  }
  for (const Point& corner : {min, Point{max.x, min.y}, max, Point{min.x, max.y}}) {
    stops.push_back({{corner, corner_z}, 0});
  }
  std::stable_sort(stops.begin(), stops.end(),
                   [&](const Stop& a, const Stop& b) { return position(a.at) < position(b.at); });
  std::vector<Stop> merged;
  for (const Stop& stop : stops) {
    if (merged.empty() || Point{merged.back().at} != stop.at) merged.push_back({stop.at, 0});
    merged.back().change += stop.change;
  }
  merged.push_back(merged.front());
  return merged;
}

/// Adds the stretches of the border that close the edges. The stops tell only where the cover changes, so
/// its level is the one that gives the right area. False if that isn't 0 or 1 all round.
bool close_along_border(std::vector<Edge>& edges, const Box& window, double right_area, double corner_z) {
  const std::vector<Stop> stops = stops_on_border(edges, window, corner_z);
  double enclosed = 0;
  for (const Edge& edge : edges) enclosed += swept_area(window.min, edge.from, edge.to);
  double cover = 0;
  for (std::size_t i = 0; i + 1 < stops.size(); ++i) {
    cover += stops[i].change;
    enclosed += cover * swept_area(window.min, stops[i].at, stops[i + 1].at);
  }
  cover = std::round((right_area - enclosed) / area(window));
  for (std::size_t i = 0; i + 1 < stops.size(); ++i) {
    cover += stops[i].change;
    if (cover == 1) edges.push_back({stops[i].at, stops[i + 1].at});
    if (cover != 0 && cover != 1) return false;
  }
  return true;
}

/// Follows edges around each face, and parts the way into simple rings where it meets itself.
class RingTracer {
 public:
  explicit RingTracer(std::vector<Edge> edges) : edges_(std::move(edges)) {
    std::sort(edges_.begin(), edges_.end(), comes_before);
    for (Edge& edge : edges_) {  // An edge and its reverse enclose nothing.
      auto [reverse, end] =
          std::equal_range(edges_.begin(), edges_.end(), Edge{edge.to, edge.from}, comes_before);
      reverse = std::find_if(reverse, end, [](const Edge& other) { return !other.used; });
      if (!edge.used && reverse != end) edge.used = reverse->used = true;
    }
  }

  std::vector<Vertices> rings() && {
    for (Edge& first : edges_) {
      if (first.used) continue;
      extend(first.from);
      for (Edge* edge = &first; edge != nullptr; edge = next(*edge, first)) {
        edge->used = true;
        extend(edge->to);
      }
      way_.clear();
      positions_.clear();
    }
    return std::move(rings_);
  }

 private:
  /// The sharpest turn to the left, which keeps to the same face. Null when that is `first` again.
  Edge* next(const Edge& arriving, const Edge& first) {
    const Point& at = arriving.to;
    const auto is_further_left = [&](const Point& a, const Point& b) {
      const int a_side = orientation(arriving.from, at, a);
      const int b_side = orientation(arriving.from, at, b);
      return a_side != b_side ? a_side > b_side : orientation(at, b, a) > 0;
    };
    auto edge = std::partition_point(edges_.begin(), edges_.end(),
                                     [&](const Edge& e) { return key(e.from) < key(at); });
    Edge* best = nullptr;
    for (; edge != edges_.end() && at == edge->from; ++edge) {
      if (edge->used && &*edge != &first) continue;
      if (best == nullptr || is_further_left(edge->to, best->to)) best = &*edge;
    }
    return best == &first ? nullptr : best;
  }

  void extend(const Vertex& vertex) {
    const auto [earlier, is_new] = positions_.try_emplace(key(vertex), way_.size());
    if (is_new) return way_.push_back(vertex);
    const std::size_t start = earlier->second;
    Vertices& ring = rings_.emplace_back(way_.begin() + static_cast<std::ptrdiff_t>(start), way_.end());
    ring.push_back(ring.front());
    for (; way_.size() > start + 1; way_.pop_back()) positions_.erase(key(way_.back()));
  }

  std::vector<Edge> edges_;
  Vertices way_;
  std::map<std::pair<double, double>, std::size_t> positions_;  ///< Of the vertices in `way_`.
  std::vector<Vertices> rings_;
};

/// Gives each hole to the smallest shell around it. Nothing if one has none.
std::optional<std::vector<Polygon>> assembled(std::vector<Vertices> rings) {
  struct Shell {
    Ring ring;
    Box box;
    double area;
  };
  std::vector<Polygon> polygons;
  std::vector<Shell> shells;
  std::vector<Vertices> holes;
  for (Vertices& ring : rings) {
    const Ring points = flat(ring);
    const double ring_area = signed_area(points);
    if (ring_area > 0) {
      shells.push_back({points, bounds(points), ring_area});
      polygons.push_back({std::move(ring)});
    } else if (ring_area < 0) {
      holes.push_back(std::move(ring));
    }
  }
  for (Vertices& hole : holes) {
    const Box box = bounds(flat(hole));
    const Point probe{std::midpoint(hole[0].x, hole[1].x), std::midpoint(hole[0].y, hole[1].y)};
    std::optional<std::size_t> owner;
    for (std::size_t i = 0; i < shells.size(); ++i) {
      if (!contains(shells[i].box, box) || (owner && shells[*owner].area <= shells[i].area)) continue;
      if (shells.size() == 1 || ring_matches(shells[i].ring, {probe, probe}, Match::touches)) owner = i;
    }
    if (!owner) return std::nullopt;
    polygons[*owner].push_back(std::move(hole));
  }
  return polygons;
}

/// For a polygon that crosses itself.
std::vector<Polygon> cut_ring_by_ring(const Polygon& polygon, const Box& window) {
  Polygon piece;
  for (const Vertices& ring : polygon) {
    const Ring cut = cut_ring(flat(ring), window);
    if (cut.size() < 3 && piece.empty()) return {};
    if (cut.size() < 3) continue;
    Vertices& added = piece.emplace_back();
    for (const Point& p : cut) added.push_back({p, ring.front().z});
    if (cut.front() != cut.back()) added.push_back(added.front());
  }
  return {piece};
}

}  // namespace

std::vector<Polygon> clip_polygon(const Polygon& polygon, const Box& window) {
  if (polygon.empty() || polygon.front().empty()) return {};
  // Areas are measured against the window's, so it must not be vastly larger than the polygon.
  const auto [min, max] = bounds(flat(polygon.front()));
  const Point size{max.x - min.x, max.y - min.y};
  const Box near = intersection(window, {{min.x - size.x, min.y - size.y}, {max.x + size.x, max.y + size.y}});
  if (!has_interior(near)) return {};

  std::vector<Edge> edges;
  double area_within = 0;
  for (const Vertices& ring : polygon) {
    const Ring points = flat(ring);
    const bool reversed = (signed_area(points) < 0) == (&ring == &polygon.front());
    area_within += (reversed ? -1 : 1) * signed_area(cut_ring(points, near));
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const Vertex& next = ring[i + 1 == ring.size() ? 0 : i + 1];
      if (!overlaps(Segment{ring[i], next}, near)) continue;
      const auto [from, to] = cut_edge(ring[i], next, near);
      if (Point{from} == to || is_on_border({from, to}, near)) continue;
      edges.push_back(reversed ? Edge{to, from} : Edge{from, to});
    }
  }
  if (close_along_border(edges, near, area_within, polygon.front().front().z)) {
    if (auto pieces = assembled(RingTracer(std::move(edges)).rings())) return std::move(*pieces);
  }
  return cut_ring_by_ring(polygon, near);
}

}  // namespace mullion::detail
