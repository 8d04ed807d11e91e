#include "io/maps/place_shape.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "engine/geometry/box_moves.hpp"
#include "engine/geometry/ring.hpp"
#include "engine/tiles/mercator.hpp"
#include "io/gdal/gdal_module.hpp"

namespace mullion::detail {
namespace {

/// As a share of the world's width. A shorter edge can't bend by as much as `most_edge_stray`.
constexpr double short_edge = 2e-5;

/// Places the paths of one shape.
class PathPlacer {
 public:
  PathPlacer(const Placing& placing, Shape& out, bool has_heights)
      : placing_(placing), turn_(turn_of(placing.plane)), out_(out), has_heights_(has_heights) {}

  /// Returns the number of vertices that it adds.
  std::uint32_t add(std::span<const Point> path, std::span<const double> heights, NodeType type,
                    bool is_shell) {
    const std::size_t start = out_.points.size();
    if (placing_.wraps) path = the_short_way(path);
    thread_local std::vector<Point> placed;
    placed.assign(path.begin(), path.end());
    convert(placed);

    const auto place_of = [&](std::size_t i) {
      return Place{path[i], placed[i], has_heights_ ? heights[i] : 0};
    };
    double east = 0;
    for (std::size_t i = 0; i < path.size(); ++i) {
      Place to = place_of(i);
      to.placed.x += east;
      if (i == 0 || is_short(out_.points.back(), to.placed)) {
        append(to);
      } else {
        follow({path[i - 1], out_.points.back(), place_of(i - 1).z}, to, most_depth);
        east = std::round((out_.points.back().x - placed[i].x) / turn_) * turn_;
      }
    }
    if (type == NodeType::ring) finish_ring(start, is_shell);
    return static_cast<std::uint32_t>(out_.points.size() - start);
  }

 private:
  static constexpr int most_depth = 10;

  struct Place {
    Point source;
    Point placed;
    double z;
  };

  [[nodiscard]] bool is_short(const Point& a, const Point& b) const {
    return std::abs(b.x - a.x) + std::abs(b.y - a.y) < short_edge * turn_;
  }

  void append(const Place& place) {
    out_.points.push_back(place.placed);
    if (has_heights_) out_.z.push_back(place.z);
  }

  void convert(std::span<Point> points) const {
    if (placing_.to_degrees != nullptr) placing_.to_degrees->apply(points);
    if (placing_.plane == Plane::degrees) return;
    for (Point& p : points) p = to_mercator(p);
  }

  /// An edge of a whole turn is a step over the seam if the path runs on at both ends, and else spans the
  /// world.
  std::span<const Point> the_short_way(std::span<const Point> path) {
    const std::size_t edges = path.size() - 1;
    const bool is_closed = path.front() == path.back();
    const auto leaves_seam = [&](std::size_t edge) { return path[edge].x != path[edge + 1].x; };
    wrapped_.assign(1, path.front());
    double east = 0;
    for (std::size_t i = 0; i < edges; ++i) {
      const double step = path[i + 1].x - path[i].x;
      const bool runs_on = (is_closed || (i > 0 && i + 1 < edges)) && leaves_seam((i + edges - 1) % edges) &&
                           leaves_seam((i + 1) % edges);
      if (std::abs(step) > 180 && (runs_on || std::abs(step) < 359.998)) east -= 360 * std::round(step / 360);
      wrapped_.push_back({path[i + 1].x + east, path[i + 1].y});
    }
    return wrapped_;
  }

  /// Adds the edge without its start. Two probes, since one at the middle would miss an S-bend.
  void follow(const Place& from, Place to, int depth) {
    if (depth == 0 || is_short(from.placed, to.placed)) return append(to);
    std::array<Place, 2> thirds;
    for (std::size_t i = 0; i < 2; ++i) {
      const double share = static_cast<double>(i + 1) / 3;
      const Point p = between(from.source, to.source, share);
      thirds[i] = {p, p, std::lerp(from.z, to.z, share)};
    }
    std::array<Point, 2> probes = {thirds[0].source, thirds[1].source};
    try {
      convert(probes);
    } catch (const InputError&) {
      return append(to);  // The edge leaves the part of the CRS that is on earth.
    }
    if (placing_.to_degrees != nullptr) {
      probes[0] = beside(from.placed, probes[0], turn_);
      probes[1] = beside(probes[0], probes[1], turn_);
      to.placed = beside(probes[1], to.placed, turn_);
    }
    if (is_straight(from.placed, probes, to.placed)) return append(to);
    thirds[0].placed = probes[0];
    thirds[1].placed = probes[1];
    for (const auto& [start, end] : {std::pair(from, thirds[0]), {thirds[0], thirds[1]}, {thirds[1], to}}) {
      follow({start.source, out_.points.back(), start.z}, end, depth - 1);
    }
  }

  [[nodiscard]] bool is_straight(const Point& a, const std::array<Point, 2>& probes, const Point& b) const {
    const Box box = united(bounds(Segment{a, b}), bounds(probes));
    const bool is_unseen = placing_.plane == Plane::mercator && (box.max.y < -0.5 || box.min.y > 1.5);
    const double limit =
        0.85 * most_edge_stray * turn_ * std::hypot(b.x - a.x, b.y - a.y);  // The middle strays more.
    return is_unseen || std::all_of(probes.begin(), probes.end(), [&](const Point& p) {
             return std::abs((b.x - a.x) * (p.y - a.y) - (b.y - a.y) * (p.x - a.x)) <= limit;
           });
  }

  void finish_ring(std::size_t start, bool is_shell) {
    const auto ring = [&] { return std::span(out_.points).subspan(start); };
    const Point first = ring().front();
    const Point last = ring().back();
    const double z = has_heights_ ? out_.z[start] : 0;
    if (std::abs(last.x - first.x) > turn_ / 2) {  // It goes round a pole, and holds the nearer one.
      const Box box = bounds(ring());
      const double middle = (box.min.y + box.max.y) / 2;
      const double pole = placing_.plane == Plane::degrees
                              ? std::copysign(90, middle)
                              : to_mercator(Point{0, middle < 0.5 ? 90. : -90.}).y;
      for (const Point& p : {Point{last.x, pole}, Point{first.x, pole}, first}) append({{}, p, z});
    }
    ring().back() = first;
    if (is_shell) {
      shell_ = bounds(ring());
    } else if (first.x < shell_.min.x || first.x > shell_.max.x) {
      const double east = beside({(shell_.min.x + shell_.max.x) / 2, 0}, first, turn_).x - first.x;
      for (Point& p : ring()) p.x += std::round(east / turn_) * turn_;
    }
    if ((signed_area(ring()) > 0) == is_shell) return;
    std::ranges::reverse(ring());
    if (has_heights_) std::ranges::reverse(std::span(out_.z).subspan(start));
  }

  const Placing& placing_;
  double turn_;
  Shape& out_;
  bool has_heights_;
  Box shell_ = empty_box;
  std::vector<Point> wrapped_;
};

}  // namespace

void place_shape(const Placing& placing, const ShapeView& shape, Shape& out) {
  const bool has_heights = placing.plane == Plane::degrees && !shape.z.empty();
  if (has_heights) out.z.resize(out.points.size(), no_height);
  PathPlacer placer(placing, out, has_heights);
  std::size_t first = 0;
  bool is_shell = false;
  for (const ShapeNode& node : shape.nodes) {
    out.nodes.push_back(node);
    if (has_vertices(node.type) && node.size > 0) {
      const auto heights = has_heights ? shape.z.subspan(first) : shape.z;
      out.nodes.back().size =
          placer.add(shape.points.subspan(first, node.size), heights, node.type, is_shell);
      first += node.size;
    }
    is_shell = node.type == NodeType::polygon;
  }
}

}  // namespace mullion::detail
