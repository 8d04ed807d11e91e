#include "io/layout/density.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "engine/clip/covered_area.hpp"
#include "engine/parallel/tasks.hpp"

namespace mullion::detail::layout {
namespace {

constexpr std::uint64_t shapes_per_tile = 1 << 14;
constexpr std::uint64_t max_stacked_shapes = 1 << 22;

std::vector<double> areas_in_one_piece(const Finder& finder, const Box& tile) {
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
  std::transform(covers.begin(), covers.end(), areas.begin(),
                 [&](const FilledShapes& c) { return covered_area(c, tile); });
  return areas;
}

std::vector<double> areas_in(const Finder& finder, const Box& tile, std::uint64_t shapes) {
  if (shapes <= shapes_per_tile) return areas_in_one_piece(finder, tile);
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
    run_tasks({[&] { areas = areas_in(finder, low, low_shapes); },
               [&] { more = areas_in(finder, high, high_shapes); }});
    std::transform(areas.begin(), areas.end(), more.begin(), areas.begin(), std::plus());
    return areas;
  }
  if (shapes > max_stacked_shapes) throw InputError("--density: millions of shapes lie on top of each other");
  return areas_in_one_piece(finder, tile);
}

}  // namespace

std::vector<double> covered_areas(const Finder& finder, const Box& window) {
  const Box filled = intersection(window, to_box(finder.bounds()));
  return areas_in(finder, filled, finder.query().count(filled));
}

}  // namespace mullion::detail::layout
