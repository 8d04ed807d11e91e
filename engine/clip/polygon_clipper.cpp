#include "engine/clip/polygon_clipper.hpp"

#include <algorithm>
#include <cmath>

#include "engine/geometry/match.hpp"

namespace mullion::detail {
namespace {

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
std::vector<Stop> stops_on_border(const std::vector<FaceEdge>& edges, const Box& window, double corner_z) {
  const auto& [min, max] = window;
  const auto position = [window](const Point& p) -> std::pair<int, double> {
    if (p.y == window.min.y) return {0, p.x};
    if (p.x == window.max.x) return {1, p.y};
    if (p.y == window.max.y) return {2, -p.x};
    return {p.x == window.min.x ? 3 : -1, -p.y};
  };
  std::vector<Stop> stops;
  for (const FaceEdge& edge : edges) {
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
bool close_along_border(std::vector<FaceEdge>& edges, const Box& window, double right_area, double corner_z) {
  const std::vector<Stop> stops = stops_on_border(edges, window, corner_z);
  double enclosed = 0;
  for (const FaceEdge& edge : edges) enclosed += swept_area(window.min, edge.from, edge.to);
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

/// Parts the edges that run along an axis wherever another starts within them. A cut that leads to a hole may
/// share just a stretch with the hole's edge, and only equal edges cancel out.
void split_at_vertices(std::vector<FaceEdge>& edges, double Point::*along, double Point::*across) {
  const auto comes_before = [&](const Point& a, const Point& b) {
    return std::pair(a.*across, a.*along) < std::pair(b.*across, b.*along);
  };
  Vertices starts;
  for (const FaceEdge& edge : edges) starts.push_back(edge.from);
  std::sort(starts.begin(), starts.end(), comes_before);
  const std::size_t given = edges.size();
  // A ring that runs to and fro along one line has no valid pieces anyway.
  for (std::size_t i = 0; i < given && edges.size() < 4 * given; ++i) {
    const FaceEdge whole = edges[i];
    if (whole.from.*across != whole.to.*across) continue;
    const bool ascends = comes_before(whole.from, whole.to);
    Vertex low = ascends ? whole.from : whole.to;
    const Vertex& high = ascends ? whole.to : whole.from;
    const auto piece = [&](const Vertex& to) { return ascends ? FaceEdge{low, to} : FaceEdge{to, low}; };
    const auto after_low = [&] { return std::upper_bound(starts.begin(), starts.end(), low, comes_before); };
    for (auto next = after_low(); next != starts.end() && comes_before(*next, high); next = after_low()) {
      edges.push_back(piece(*next));
      low = *next;
    }
    edges[i] = piece(high);
  }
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

/// Level, and with its sides along the axes, as most shapes of a chip are.
bool is_rectangle(const Polygon& polygon) {
  const Vertices& v = polygon.front();
  return polygon.size() == 1 && (v.size() == 4 || (v.size() == 5 && Point{v[4]} == v[0])) &&
         ((v[0].x == v[1].x && v[1].y == v[2].y && v[2].x == v[3].x && v[3].y == v[0].y) ||
          (v[0].y == v[1].y && v[1].x == v[2].x && v[2].y == v[3].y && v[3].x == v[0].x)) &&
         std::all_of(v.begin(), v.end(), [&](const Vertex& vertex) { return vertex.z == v[0].z; });
}

std::vector<Polygon> clip_rectangle(const Vertices& corners, const Box& window) {
  const auto [min, max] = intersection(window, bounds(Segment{corners[0], corners[2]}));
  if (!has_interior({min, max})) return {};
  const double z = corners[0].z;
  std::vector<Polygon> pieces(1, Polygon(1));
  pieces[0][0] = {{min, z}, {{max.x, min.y}, z}, {max, z}, {{min.x, max.y}, z}, {min, z}};
  return pieces;
}

}  // namespace

std::vector<Polygon> clip_polygon(const Polygon& polygon, const Box& window) {
  if (polygon.empty() || polygon.front().empty()) return {};
  if (is_rectangle(polygon)) return clip_rectangle(polygon.front(), window);
  // Areas are measured against the window's, so it must not be vastly larger than the polygon.
  const auto [min, max] = bounds(flat(polygon.front()));
  const Point size{max.x - min.x, max.y - min.y};
  const Box near = intersection(window, {{min.x - size.x, min.y - size.y}, {max.x + size.x, max.y + size.y}});
  if (!has_interior(near)) return {};

  std::vector<FaceEdge> edges;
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
      edges.push_back(reversed ? FaceEdge{to, from} : FaceEdge{from, to});
    }
  }
  if (close_along_border(edges, near, area_within, polygon.front().front().z)) {
    split_at_vertices(edges, &Point::x, &Point::y);
    split_at_vertices(edges, &Point::y, &Point::x);
    if (auto pieces = trace_faces(std::move(edges))) return std::move(*pieces);
  }
  return cut_ring_by_ring(polygon, near);
}

}  // namespace mullion::detail
