#include "io/maps/shape_converter.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "engine/clip/clip.hpp"
#include "engine/geometry/box_moves.hpp"
#include "io/maps/antimeridian.hpp"
#include "io/maps/place_shape.hpp"
#include "io/maps/wgs84.hpp"

namespace mullion::detail {
namespace {

/// In a projection's units. Its seam is wider than this, but for the last degrees before a pole.
constexpr double long_edge = 1e6;

/// In degrees, and about a millimetre. It keeps a vertex on its own side of the seam, and off a pole.
constexpr double inset = 1e-8;

/// Cuts a shape whose longitudes run on, and brings each piece within half a turn of `middle`.
void cut_at_seam(const Shape& whole, double middle, Shape& out) {
  const Box box = turned(bounds(whole.points), -middle);
  Shape part;
  out.clear();
  for (auto turns = std::lround(box.min.x / 360); turns <= std::lround(box.max.x / 360); ++turns) {
    const double east = 360 * static_cast<double>(turns);
    clip(whole.view(), turned({{-180, -91}, {180, 91}}, middle + east), part);
    for (Point& p : part.points) p.x -= east;
    join_sides(out, part);
  }
}

/// With a vertex for each half degree, since the edges of a cut shape are curves in many projections.
Shape densified(const Shape& shape) {
  Shape dense{shape.nodes, {}, {}};
  std::size_t next = 0;
  for (ShapeNode& node : dense.nodes) {
    if (!has_vertices(node.type)) continue;
    const std::size_t first = dense.points.size();
    for (std::uint32_t i = 0; i < node.size; ++i, ++next) {
      const std::size_t last = i == 0 ? next : next - 1;
      const Point& a = shape.points[last];
      const Point& b = shape.points[next];
      const int steps = 1 + static_cast<int>(2 * std::hypot(b.x - a.x, b.y - a.y));
      for (int step = 1; step <= steps; ++step) {
        const double share = static_cast<double>(step) / steps;
        dense.points.push_back(between(a, b, share));
        if (!shape.z.empty())
          dense.z.push_back(step == steps ? shape.z[next] : std::lerp(shape.z[last], shape.z[next], share));
      }
    }
    node.size = static_cast<std::uint32_t>(dense.points.size() - first);
  }
  return dense;
}

}  // namespace

ShapeConverter::ShapeConverter(Crs from, Crs to)
    : from_(std::move(from)), to_(std::move(to)), forward_(gdal().reprojector(from_, to_)) {}

bool ShapeConverter::may_tear(const Box& converted) const {
  return converted.max.x - converted.min.x > (to_.geographic ? 180 : long_edge);
}

const ShapeConverter::Detour& ShapeConverter::detour() const {
  std::call_once(has_detour_, [this] {
    const std::optional<ProjectionBase> base = gdal().projection_base(to_);
    if (!base) return;
    auto from_degrees = gdal().reprojector(base->degrees, to_);
    const double middle = base->central_meridian;
    std::array<Point, 2> sides = {{{middle - 180 + inset, 10}, {middle + 180 - inset, 10}}};
    if (!try_to_apply(*from_degrees, sides) || !may_tear(bounds(sides))) return;
    detour_ = {gdal().reprojector(from_, base->degrees), std::move(from_degrees), middle};
  });
  return detour_;
}

ShapeView ShapeConverter::convert(const ShapeView& shape, Shape& room) const {
  room.points.assign(shape.points.begin(), shape.points.end());
  forward_->apply(room.points);
  const ShapeView moved{shape.nodes, room.points, shape.z};
  const auto jumps = [this](const Point& a, const Point& b) { return may_tear(bounds(Segment{a, b})); };
  const auto is_torn = [&](std::span<const Point> path) {
    return std::ranges::adjacent_find(path, jumps) != path.end();
  };
  if (!any_path(moved, is_torn)) return moved;
  Shape whole;
  if (to_.geographic) {
    place_shape({forward_.get(), Plane::degrees}, shape, whole);
    cut_at_seam(whole, 0, room);
    return room.view();
  }
  const auto& [to_degrees, from_degrees, middle] = detour();
  const Box source = turned(bounds(shape.points), -middle);
  if (!to_degrees || (from_.geographic && source.min.x >= -180 && source.max.x <= 180)) return moved;
  place_shape({to_degrees.get(), Plane::degrees}, shape, whole);
  const Box box = turned(bounds(whole.points), -middle);
  const bool touches_seam = std::lround((box.min.x - inset) / 360) != std::lround((box.max.x + inset) / 360);
  if (!touches_seam) return moved;
  cut_at_seam(whole, middle, room);
  room = densified(room);
  for (Point& p : room.points) {
    p = {std::clamp(p.x, middle - 180 + inset, middle + 180 - inset),
         std::clamp(p.y, inset - 90, 90 - inset)};
  }
  from_degrees->apply(room.points);
  return room.view();
}

}  // namespace mullion::detail
