#include "engine/layout/walk.hpp"

#include <array>
#include <bit>
#include <numeric>

#include "engine/polygon/polygon_query.hpp"

namespace mullion::detail::layout {
namespace {

/// How far rounding may move a vertex, with room to spare.
double margin_of(const Transform& transform) { return transform.rigid ? 0 : 1; }

}  // namespace

// By radix, since a comparison sort mispredicts at every step and would take a fifth of a large window's
// time.
void Walk::sort_found(std::size_t first, std::size_t limit) {
  const std::span<std::uint32_t> ids = std::span(found_).subspan(first);
  constexpr std::size_t radix_pays_from = 64;
  if (ids.size() < radix_pays_from) return std::sort(ids.begin(), ids.end());
  const auto bits = static_cast<unsigned>(std::bit_width(static_cast<std::uint32_t>(limit)));
  for (unsigned shift = 0; shift < bits; shift += 8) {
    spare_.assign(ids.begin(), ids.end());
    std::array<std::uint32_t, 256> starts{};
    for (const std::uint32_t id : spare_) ++starts[id >> shift & 0xff];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
    for (const std::uint32_t id : spare_) ids[starts[id >> shift & 0xff]++] = id;
  }
}

Cover Walk::cover_of(const Frame& frame, const WideBox& box) const {
  if (frame.within) return Cover::whole;
  const Box placed = grown(frame.transform(to_box(box)), margin_of(frame.transform));
  if (!is_finite(placed.min) || !is_finite(placed.max)) throw_damaged("an orientation is out of range");
  return polygon_->cover_of(placed);
}

bool Walk::is_hit_of_polygon(const Frame& frame, const CellShape& shape, const GridBox& box) {
  if (frame.within) return true;
  place(layout_, {frame, shape, box}, ring_);
  return polygon_->ring_matches(ring_, criteria_.match);
}

void Walk::find_along_polygon(const Frame& frame, const Group& group, const WideBox& moved,
                              const GridBox& window) {
  const BoxIndex tree(index_.tree(group));
  const Point low = to_point(moved.min);
  const Point high = to_point(moved.max);
  const auto among_entries = [&](const Box& cell) {
    // Half a step keeps the boxes on a cell's edge from the rounding of the preimage.
    const Box local =
        grown(frame.transform.preimage(grown(intersection(cell, window_), margin_of(frame.transform))), 0.5);
    return intersection(padded(window), {{local.min.x - high.x, local.min.y - high.y},
                                         {local.max.x - low.x, local.max.y - low.y}});
  };
  const auto first = static_cast<std::ptrdiff_t>(found_.size());
  constexpr std::size_t most_tested = 256;
  if (tree.count(padded(window)) <= most_tested) {
    tree.query(padded(window), found_);
  } else {
    const auto count = [&](const Box& cell) { return tree.count(among_entries(cell)); };
    for (const CoveringCell& cell : covering_cells(*polygon_, count))
      tree.query(among_entries(cell.box), found_);
  }
  sort_found(static_cast<std::size_t>(first), group.size);
  found_.erase(std::unique(found_.begin() + first, found_.end()), found_.end());
}

}  // namespace mullion::detail::layout
