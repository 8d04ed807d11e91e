#include "io/tiles/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "engine/clip/cut.hpp"
#include "engine/tiles/mercator.hpp"
#include "engine/tiles/tile_features.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/wgs84.hpp"

namespace mullion::detail {
namespace {

/// As shares of the world's width. An edge below `short_edge` can't bend by as much as `most_stray`.
constexpr double most_stray = 0.1 / 4096 / 16384;
constexpr double short_edge = 2e-5;

/// Real files overshoot the poles by a rounding error, and repeat the world to either side.
constexpr Box earth{{-720, -90.01}, {720, 90.01}};

Box grown(const Box& box, double share, double least) {
  const double margin = share * std::max(box.max.x - box.min.x, box.max.y - box.min.y) + least;
  return {{box.min.x - margin, box.min.y - margin}, {box.max.x + margin, box.max.y + margin}};
}

/// The copy of a point that is nearest to another.
Point beside(const Point& other, const Point& p, double turn) {
  return {p.x + std::round((other.x - p.x) / turn) * turn, p.y};
}

}  // namespace

/// Places the paths of one shape.
class Placement::PathPlacer {
 public:
  PathPlacer(const Placement& placement, Shape& out, bool has_heights)
      : placement_(placement), turn_(turn_of(placement.plane_)), out_(out), has_heights_(has_heights) {}

  /// Returns the number of vertices that it adds.
  std::uint32_t add(std::span<const Point> path, std::span<const double> heights, NodeType type,
                    bool is_shell) {
    const std::size_t start = out_.points.size();
    if (placement_.is_geographic_) path = with_chosen_ways(path);
    thread_local std::vector<Point> placed;
    placed.assign(path.begin(), path.end());
    placement_.convert(placed);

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

  /// The path with longitudes that run on past 180 if it is to wrap, and otherwise as it is.
  std::span<const Point> with_chosen_ways(std::span<const Point> path) {
    const auto jumps = [&](const Point& a, const Point& b) {
      return std::abs(b.x - a.x) > 180 &&
             (placement_.wraps_ || std::min(std::abs(a.x), std::abs(b.x)) < 179.999);
    };
    if (std::adjacent_find(path.begin(), path.end(), jumps) == path.end()) return path;
    if (!placement_.wraps_) {
      placement_.warn_once(
          placement_.said_long_edges_,
          "an edge spans more than 180 degrees of longitude, and is drawn that way; with --wrap "
          "such edges cross the antimeridian instead");
      return path;
    }
    wrapped_.assign(1, path.front());
    for (const Point& p : path.subspan(1)) wrapped_.push_back(beside(wrapped_.back(), p, 360));
    return wrapped_;
  }

  /// Adds the edge without its start. Two probes, since one at the middle would miss an S-bend.
  void follow(const Place& from, Place to, int depth) {
    if (depth == 0 || is_short(from.placed, to.placed)) return append(to);
    std::array<Place, 2> thirds;
    for (std::size_t i = 0; i < 2; ++i) {
      const double share = static_cast<double>(i + 1) / 3;
      const Point p{std::lerp(from.source.x, to.source.x, share),
                    std::lerp(from.source.y, to.source.y, share)};
      thirds[i] = {p, p, std::lerp(from.z, to.z, share)};
    }
    std::array<Point, 2> probes = {thirds[0].source, thirds[1].source};
    try {
      placement_.convert(probes);
    } catch (const InputError&) {
      return append(to);  // The edge leaves the part of the CRS that is on earth.
    }
    if (placement_.forward_) {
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
    const bool is_unseen = placement_.plane_ == Plane::mercator && (box.max.y < -0.5 || box.min.y > 1.5);
    const double limit =
        0.85 * most_stray * turn_ * std::hypot(b.x - a.x, b.y - a.y);  // The middle strays more.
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
      const double pole = placement_.plane_ == Plane::degrees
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

  const Placement& placement_;
  double turn_;
  Shape& out_;
  bool has_heights_;
  Box shell_ = empty_box;
  std::vector<Point> wrapped_;
};

Placement::Placement(const Crs& crs, const Box& extent, Plane plane, bool wraps, Reporter& reporter)
    : extent_(extent), plane_(plane), wraps_(wraps), reporter_(reporter) {
  if (is_empty(extent)) return;
  is_geographic_ = crs.geographic || !is_known(crs);
  if (is_geographic_ && !contains(earth, extent)) {
    throw InputError(
        fmt::format("the coordinates run from {},{} to {},{}, and so aren't longitudes and latitudes; {}",
                    extent.min.x, extent.min.y, extent.max.x, extent.max.y,
                    "web tiles need the source's true CRS, and --grid cuts any coordinates"));
  }
  if (!is_known(crs))
    reporter.warn("the source has no CRS; its coordinates are taken to be longitudes and latitudes");
  forward_ = reprojector_to_wgs84(crs, extent);
  if (forward_) find_way_back(crs);
}

Placement::~Placement() = default;

void Placement::find_way_back(const Crs& crs) {
  const std::vector<Point> samples = samples_of(extent_, 16);
  std::vector<Point> moved = samples;
  if (!try_to_apply(*forward_, moved)) return;
  back_ = gdal().reprojector(wgs84(), crs);
  const double tolerance = is_geographic_ ? 1e-6 : 0.1;
  if (!try_to_apply(*back_, moved) || !agree(samples, moved, tolerance, is_geographic_)) back_.reset();
}

std::optional<Box> Placement::source_window(const Box& mercator) const {
  if (wraps_ && is_geographic_) return std::nullopt;
  Box window = to_degrees(grown(mercator, 0, 4 * most_stray));
  if (forward_) {
    // The samples of a small region bound it, give or take a margin. That of a large one may be anywhere.
    if (!back_ || mercator.max.x - mercator.min.x > 1.0 / 30) return std::nullopt;
    const std::vector<Point> samples = samples_of(window, 4);
    std::vector<Point> moved = samples;
    if (!try_to_apply(*back_, moved)) return std::nullopt;
    window = grown(bounds(moved), 0.05, is_geographic_ ? 1e-4 : 10);  // Datum shifts jump at borders.
    if (!try_to_apply(*forward_, moved) || !agree(samples, moved, 1e-6, true)) return std::nullopt;
  }
  if (!is_geographic_) return intersection(window, extent_);
  Box copies = empty_box;
  for (int turns = -3; turns <= 3; ++turns) {
    const Box part = intersection(turned(window, 360 * turns), extent_);
    if (!is_empty(part)) copies = united(copies, part);
  }
  return copies;
}

void Placement::place(const ShapeView& shape, Shape& out) const {
  if (!is_finite(shape.points) || !contains(extent_, bounds(shape.points))) {
    throw_damaged("a coordinate is outside the extent");
  }
  const bool has_heights = plane_ == Plane::degrees && !shape.z.empty();
  if (has_heights) out.z.resize(out.points.size(), no_height);
  const std::size_t start = out.points.size();
  PathPlacer placer(*this, out, has_heights);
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
  Box box = bounds(std::span(out.points).subspan(start));
  if (plane_ == Plane::degrees && !is_empty(box)) box = to_mercator(box);
  if (box.min.y < -1e-9 || box.max.y > 1 + 1e-9) {
    warn_once(said_poles_, "tiles end at latitudes 85.05 north and south, and what lies beyond is left out");
  }
}

void Placement::convert(std::span<Point> points) const {
  if (forward_) forward_->apply(points);
  if (plane_ == Plane::degrees) return;
  for (Point& p : points) p = to_mercator(p);
}

void Placement::warn_once(std::atomic<bool>& was_said, std::string_view message) const {
  if (!was_said.exchange(true)) reporter_.warn(message);
}

}  // namespace mullion::detail
