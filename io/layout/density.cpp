#include "io/layout/density.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "engine/clip/covered_area.hpp"
#include "engine/clip/cut.hpp"
#include "engine/geometry/shape_rings.hpp"
#include "engine/parallel/tasks.hpp"
#include "engine/polygon/prepared_polygon.hpp"

namespace mullion::detail::layout {
namespace {

constexpr std::uint64_t shapes_per_tile = 1 << 14;
constexpr std::uint64_t max_stacked_shapes = 1 << 22;

/// One ring that winds once around all of a window: its rings, with ways there and back between them.
Ring as_one_ring(const Shape& shape) {
  Ring all;
  for_each_ring(shape.view(), [&](std::span<const Point> ring, bool is_shell) {
    const auto added = all.insert(all.end(), ring.begin(), ring.end());
    if ((signed_area(ring) > 0) != is_shell) std::reverse(added, all.end());
    all.push_back(shape.points.front());
  });
  return all;
}

/// A polygon window, or none for a box.
struct Mask {
  const PreparedPolygon* polygon = nullptr;
  Ring ring = {};
};

/// What both cover is what each covers, less what either does.
double area_within(FilledShapes& shapes, const Ring& mask, const Box& tile) {
  const double alone = covered_area(shapes, tile);
  if (alone == 0) return 0;
  shapes.rings.push_back(mask);
  const double both = alone + signed_area(mask) - covered_area(shapes, tile);
  return both > 1e-12 * area(tile) ? both : 0;
}

std::vector<double> areas_in_one_piece(const Finder& finder, const Mask& mask, const Box& tile) {
  const Layout& layout = finder.layout();
  const bool may_have_blockages = has_nets(layout);
  std::vector<FilledShapes> covers(layout.layer_count());
  Ring ring;
  finder.visit(tile, [&](const PlacedShape& hit) {
    if (may_have_blockages && placed_tag(layout, hit).purpose == Purpose::blockage) return true;
    FilledShapes& cover = checked_at(std::span(covers), hit.shape.layer);
    const Transform& transform = hit.placement.transform;
    if (hit.shape.outline == 0 && transform.rigid) {
      cover.boxes.push_back(transform(to_box(hit.box)));
    } else {
      place(layout, hit, ring);
      cover.rings.push_back(ring);
    }
    return true;
  });
  std::vector<double> areas(covers.size());
  const Ring masked = cut_ring(mask.ring, tile);
  std::transform(covers.begin(), covers.end(), areas.begin(), [&](FilledShapes& shapes) {
    return mask.polygon == nullptr ? covered_area(shapes, tile) : area_within(shapes, masked, tile);
  });
  return areas;
}

std::vector<double> areas_in(const Finder& finder, const Mask& mask, const Box& tile, std::uint64_t shapes) {
  if (mask.polygon != nullptr) {
    const Cover cover = mask.polygon->cover_of(tile);
    if (cover == Cover::none) return std::vector<double>(finder.layout().layer_count());
    if (cover == Cover::whole) return areas_in(finder, {}, tile, shapes);
  }
  if (shapes <= shapes_per_tile) return areas_in_one_piece(finder, mask, tile);
  // The longer side is halved, unless the shapes run along it.
  const bool is_wide = tile.max.x - tile.min.x >= tile.max.y - tile.min.y;
  for (const auto axis : {is_wide ? &Point::x : &Point::y, is_wide ? &Point::y : &Point::x}) {
    Box low = tile;
    Box high = tile;
    low.max.*axis = high.min.*axis = std::round((tile.min.*axis + tile.max.*axis) / 2);
    if (!has_interior(low) || !has_interior(high)) continue;
    const std::uint64_t low_shapes = finder.query().count(low);
    const std::uint64_t high_shapes = finder.query().count(high);
    if (std::min(low_shapes, high_shapes) > shapes - shapes / 8) continue;

    std::vector<double> areas;
    std::vector<double> more;
    run_tasks({[&] { areas = areas_in(finder, mask, low, low_shapes); },
               [&] { more = areas_in(finder, mask, high, high_shapes); }});
    std::transform(areas.begin(), areas.end(), more.begin(), areas.begin(), std::plus());
    return areas;
  }
  if (shapes > max_stacked_shapes) throw InputError("--density: millions of shapes lie on top of each other");
  return areas_in_one_piece(finder, mask, tile);
}

std::vector<double> shares_of(const Finder& finder, const Mask& mask, const Box& bounds, double whole) {
  const Box filled = intersection(bounds, to_box(finder.bounds()));
  std::vector<double> shares = areas_in(finder, mask, filled, finder.query().count(filled));
  for (double& share : shares) share = std::min(1.0, share / whole);
  return shares;
}

}  // namespace

std::vector<double> covered_shares(const Finder& finder, const Box& window) {
  return shares_of(finder, {}, window, area(window));
}

std::vector<double> covered_shares(const Finder& finder, const PreparedPolygon& window) {
  const Mask mask{&window, as_one_ring(window.shape())};
  if (!(signed_area(mask.ring) > 0)) throw UsageError("--density needs windows that have an area");
  return shares_of(finder, mask, window.bounds(), signed_area(mask.ring));
}

}  // namespace mullion::detail::layout
