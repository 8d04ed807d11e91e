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
    refine(polygon_.bounds(), count_(polygon_.bounds()), 0);
    return std::move(cells_);
  }

 private:
  static constexpr int max_depth = 60;

  void refine(const Box& box, std::size_t items, int depth) {
    if (items == 0) return;
    if (items <= most_tested_ || depth == max_depth) return cells_.push_back({box, Cover::part});
    // Cells keep the proportions of the bounds, in which a corridor of any slope is a diagonal.
    const auto axis = depth % 2 == 0 ? &Point::x : &Point::y;
    std::array<CoveringCell, 2> halves = {{{box, Cover::part}, {box, Cover::part}}};
    halves[0].box.max.*axis = halves[1].box.min.*axis = std::midpoint(box.min.*axis, box.max.*axis);
    std::array<std::size_t, 2> counts{};
    for (std::size_t i = 0; i < 2; ++i) {
      halves[i].cover = polygon_.cover_of(halves[i].box);
      if (halves[i].cover != Cover::part) continue;
      halves[i].box = polygon_.bounds_within(halves[i].box);
      // The last halves are nearly half of all cells, and aren't worth a count.
      counts[i] = items <= 2 * most_tested_ ? items / 2 : count_(halves[i].box);
    }
    // Items that span the cell would be found again in each of its pieces.
    if (4 * (counts[0] + counts[1]) > 7 * items) return cells_.push_back({box, Cover::part});
    for (std::size_t i = 0; i < 2; ++i) {
      if (halves[i].cover == Cover::whole) cells_.push_back(halves[i]);
      refine(halves[i].box, counts[i], depth + 1);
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

void query_polygon(const PreparedPolygon& polygon, Match match, const SegmentTrees& trees,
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
