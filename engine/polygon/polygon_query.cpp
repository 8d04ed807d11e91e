#include "engine/polygon/polygon_query.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace mullion::detail {
namespace {

constexpr std::size_t most_tested_in_batches = 400;

class Coverer {
 public:
  Coverer(const PreparedPolygon& polygon, const std::function<std::size_t(const Box&)>& count,
          std::size_t most_tested)
      : polygon_(polygon), count_(count), most_tested_(most_tested) {}

  std::vector<CoveringCell> cells() && {
    refine(polygon_.bounds(), {count_(polygon_.bounds()), false}, 0);
    return std::move(cells_);
  }

 private:
  static constexpr int max_depth = 60;

  struct Load {
    std::size_t items;
    bool is_guess;
  };

  /// Counts cost as much as queries, so a half gets its share by area where that will do: on the way down
  /// from the bounds until cells are small, and for the last halving.
  [[nodiscard]] Load load_of(const Box& half, const Box& box, Load load, int depth) const {
    const double share = (half.max.x - half.min.x) / (box.max.x - box.min.x) *
                         ((half.max.y - half.min.y) / (box.max.y - box.min.y));
    const auto guess =
        1 + static_cast<std::size_t>(static_cast<double>(load.items) * (share < 0.5 ? share : 0.5));
    const bool is_early = (depth == 0 || load.is_guess) && guess > 4 * most_tested_;
    const bool is_last = !load.is_guess && load.items <= 4 * most_tested_ && guess <= most_tested_;
    return is_early || is_last ? Load{guess, true} : Load{count_(half), false};
  }

  void refine(const Box& box, Load load, int depth) {
    if (load.items == 0) return;
    if (load.items <= most_tested_ || depth == max_depth) return cells_.push_back({box, Cover::part});
    // Halving the sides in turn treats a corridor of any slope alike.
    const auto axis = depth % 2 == 0 ? &Point::x : &Point::y;
    std::array<CoveringCell, 2> halves = {{{box, Cover::part}, {box, Cover::part}}};
    halves[0].box.max.*axis = halves[1].box.min.*axis = std::midpoint(box.min.*axis, box.max.*axis);
    std::array<Load, 2> loads{};
    for (std::size_t i = 0; i < 2; ++i) {
      halves[i].cover = polygon_.cover_of(halves[i].box);
      if (halves[i].cover != Cover::part) continue;
      halves[i].box = polygon_.bounds_within(halves[i].box);
      loads[i] = load_of(halves[i].box, box, load, depth);
    }
    // Items that span the cell would be found again in each of its pieces.
    if (!load.is_guess && 4 * (loads[0].items + loads[1].items) > 7 * load.items)
      return cells_.push_back({box, Cover::part});
    for (std::size_t i = 0; i < 2; ++i) {
      if (halves[i].cover == Cover::whole) cells_.push_back(halves[i]);
      refine(halves[i].box, loads[i], depth + 1);
    }
  }

  const PreparedPolygon& polygon_;
  const std::function<std::size_t(const Box&)>& count_;
  std::size_t most_tested_;
  std::vector<CoveringCell> cells_;
};

/// Drops the ids that came before. The marks are kept for the next query, and so are cleared one by one.
void keep_firsts(std::vector<std::uint32_t>& ids, std::size_t start, std::size_t& boundary,
                 std::size_t size) {
  thread_local std::vector<std::uint64_t> kept_marks;
  if (std::any_of(ids.begin() + static_cast<std::ptrdiff_t>(start), ids.end(),
                  [&](std::uint32_t id) { return id >= size; }))
    throw_damaged("a position lies outside its array");
  kept_marks.resize(std::max(kept_marks.size(), size / 64 + 1));
  std::uint64_t* const marks = kept_marks.data();
  std::size_t kept = start;
  const auto keep = [&](std::size_t begin, std::size_t end) {
    for (const std::uint32_t id : std::span(ids).subspan(begin, end - begin)) {
      const std::uint64_t word = marks[id / 64];
      ids[kept] = id;
      kept += ~word >> id % 64 & 1;
      marks[id / 64] = word | std::uint64_t{1} << id % 64;
    }
    return kept;
  };
  const std::size_t new_boundary = keep(start, boundary);
  ids.resize(keep(boundary, ids.size()));
  boundary = new_boundary;
  for (const std::uint32_t id : std::span(ids).subspan(start)) marks[id / 64] = 0;
}

}  // namespace

std::vector<CoveringCell> covering_cells(const PreparedPolygon& polygon,
                                         const std::function<std::size_t(const Box&)>& count,
                                         std::size_t most_tested) {
  return Coverer(polygon, count, most_tested).cells();
}

void query_polygon(const PreparedPolygon& polygon, Match match, const BoxSearch& index,
                   std::vector<std::uint32_t>& ids) {
  const std::vector<CoveringCell> cells = covering_cells(polygon, index.count, index.most_tested);
  const std::size_t start = ids.size();
  const auto query_all = [&](Cover cover) {
    for (const CoveringCell& cell : cells) {
      if (cell.cover == cover) index.query(cell, ids);
    }
  };
  query_all(Cover::whole);
  std::size_t first_doubt = match == Match::inside ? start : ids.size();
  query_all(Cover::part);
  if (cells.size() > 1) keep_firsts(ids, start, first_doubt, index.size);
  ids.resize(first_doubt + index.keep_hits(std::span(ids).subspan(first_doubt)));
}

void query_polygon(const PreparedPolygon& polygon, Match match, const IndexedSegments& trees,
                   std::vector<std::uint32_t>& ids) {
  const std::span<const Segment> segments = trees.shapes();
  // A small window needs no cells, and to try it costs less than to count.
  const std::size_t start = ids.size();
  ReceiverOf few([&](std::span<const std::uint32_t> found) {
    if (ids.size() - start + found.size() > most_tested_in_batches) return false;
    ids.insert(ids.end(), found.begin(), found.end());
    return true;
  });
  const bool is_small = !trees.search(polygon.bounds(), &few).stopped;
  ids.resize(start + (is_small ? polygon.keep_matches(segments, std::span(ids).subspan(start), match) : 0));
  if (is_small) return;
  const auto keep_hits = [&](std::span<std::uint32_t> doubts) {
    return polygon.keep_matches(segments, doubts, match);
  };
  query_polygon(polygon, match,
                {segments.size(), [&](const Box& box) { return trees.count(box); },
                 [&](const CoveringCell& cell, auto& found) { trees.query(cell.box, found); },
                 std::cref(keep_hits), most_tested_in_batches},
                ids);
}

}  // namespace mullion::detail
