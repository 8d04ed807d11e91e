#include "io/tiles/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/features/feature_shapes.hpp"
#include "engine/geometry/box_moves.hpp"
#include "engine/tiles/mercator.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/wgs84.hpp"

namespace mullion::detail {
namespace {

bool has_long_edge(const ShapeView& shape) {
  const auto is_long = [](const Point& a, const Point& b) {
    return std::abs(b.x - a.x) > 180 && std::min(std::abs(a.x), std::abs(b.x)) < 179.999;
  };
  return any_path(shape, [&](std::span<const Point> path) {
    return std::ranges::adjacent_find(path, is_long) != path.end();
  });
}

}  // namespace

Placement::Placement(const Crs& crs, const Box& extent, Plane plane, bool wraps, Reporter& reporter)
    : extent_(extent), plane_(plane), wraps_(wraps), reporter_(reporter) {
  if (is_empty(extent)) return;
  is_geographic_ = crs.geographic || !is_known(crs);
  if (!may_be_on_earth(crs, extent)) {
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
  Box window = to_degrees(grown(mercator, 4 * most_edge_stray));
  if (forward_) {
    // The samples of a small region bound it, give or take a margin. That of a large one may be anywhere.
    if (!back_ || mercator.max.x - mercator.min.x > 1.0 / 30) return std::nullopt;
    const std::vector<Point> samples = samples_of(window, 4);
    std::vector<Point> moved = samples;
    if (!try_to_apply(*back_, moved)) return std::nullopt;
    window = bounds(moved);
    const double size = std::max(window.max.x - window.min.x, window.max.y - window.min.y);
    window = grown(window, 0.05 * size + (is_geographic_ ? 1e-4 : 10));  // Datum shifts jump at borders.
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

Box Placement::extent_in_degrees() const {
  if (!forward_) return extent_;
  std::vector<Point> samples = samples_of(extent_, 16);
  return try_to_apply(*forward_, samples) ? bounds(samples) : empty_box;
}

void Placement::place(const ShapeView& shape, Shape& out) const {
  if (!is_finite(shape.points) || !contains(extent_, bounds(shape.points))) {
    throw_damaged("a coordinate is outside the extent");
  }
  const std::size_t start = out.points.size();
  place_shape({forward_.get(), plane_, wraps_ && is_geographic_}, shape, out);
  if (is_geographic_ && !wraps_ && extent_.max.x - extent_.min.x > 180 && has_long_edge(shape)) {
    warn_once(
        said_long_edges_,
        "an edge spans more than 180 degrees of longitude, and is drawn that way; with --wrap such edges "
        "cross the antimeridian instead");
  }
  Box box = bounds(std::span(out.points).subspan(start));
  if (plane_ == Plane::degrees && !is_empty(box)) box = to_mercator(box);
  if (box.min.y < -1e-9 || box.max.y > 1 + 1e-9) {
    warn_once(said_poles_, "tiles end at latitudes 85.05 north and south, and what lies beyond is left out");
  }
}

void Placement::warn_once(std::atomic<bool>& was_said, std::string_view message) const {
  if (!was_said.exchange(true)) reporter_.warn(message);
}

}  // namespace mullion::detail
