// The k nearest items, found by box windows.
//
//   NearestSet<Neighbour> nearest(k, max_distance, found);
//   search_nearest(PlaneRuler(point), extent, count, nearest, [&](const Box& box, std::size_t limit) {...});
//   nearest.finish();
//
// A box around the point grows until it holds the circle through the k-th item. Should one hold too many, as
// when the point is far from the data, cells are searched in the order of their distance instead, and those
// that hold too many are halved (Hjaltason and Samet, "Distance Browsing in Spatial Databases", 1999).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <queue>
#include <span>
#include <vector>

#include "engine/geometry/box.hpp"
#include "engine/lists/query.hpp"

namespace mullion::detail {

/// Keeps the nearest entries, each once. An Entry has a `distance` and an `id`, which settles ties.
template <class Entry>
class NearestSet {
 public:
  /// Replaces the contents of `entries`. `k` is at least 1.
  NearestSet(std::size_t k, double max_distance, std::vector<Entry>& entries)
      : k_(k), next_tidying_(k), bound_(max_distance), entries_(entries) {
    entries_.clear();
  }

  [[nodiscard]] std::size_t k() const { return k_; }

  /// What is further away is of no interest.
  [[nodiscard]] double bound() const { return bound_; }

  void offer(const Entry& entry) {
    if (!(entry.distance <= bound_)) return;
    if (k_ <= most_inserted) return insert(entry);
    entries_.push_back(entry);
    if (entries_.size() >= next_tidying_) finish();
  }

  [[nodiscard]] bool empty() const { return entries_.empty(); }

  /// Offers an empty set some distinct entries that are in order.
  void start_with(std::span<const Entry> sorted) {
    sorted = sorted.first(std::min(k_, sorted.size()));
    while (!sorted.empty() && !(sorted.back().distance <= bound_)) sorted = sorted.first(sorted.size() - 1);
    entries_.assign(sorted.begin(), sorted.end());
    trim();
  }

  /// Leaves the entries in order, the nearest first.
  void finish() {
    if (k_ <= most_inserted) return;
    std::sort(entries_.begin(), entries_.end(), is_before);
    const auto is_same = [](const Entry& a, const Entry& b) { return a.id == b.id; };
    entries_.erase(std::unique(entries_.begin(), entries_.end(), is_same), entries_.end());
    trim();
    next_tidying_ = entries_.size() + k_ / 4;
  }

 private:
  static constexpr std::size_t most_inserted = 128;

  static bool is_before(const Entry& a, const Entry& b) {
    return a.distance < b.distance || (a.distance == b.distance && a.id < b.id);
  }

  void insert(const Entry& entry) {
    auto place = entries_.end();
    while (place != entries_.begin() && is_before(entry, place[-1])) --place;
    if (place != entries_.begin() && place[-1].id == entry.id) return;
    entries_.insert(place, entry);
    trim();
  }

  void trim() {
    if (entries_.size() < k_) return;
    entries_.erase(entries_.begin() + static_cast<std::ptrdiff_t>(k_), entries_.end());
    bound_ = entries_.back().distance;
  }

  std::size_t k_;
  std::size_t next_tidying_;
  double bound_;
  std::vector<Entry>& entries_;
};

template <class Ruler, class Entry, class Search>
void search_by_distance(const Ruler& ruler, const Box& extent, const NearestSet<Entry>& nearest,
                        std::size_t limit, Search& search) {
  struct Cell {
    double distance;
    Box box;
    unsigned depth;

    bool operator<(const Cell& other) const { return distance > other.distance; }
  };
  std::priority_queue<Cell> cells;
  cells.push({0, extent, 0});
  std::size_t wasted = 0;
  std::size_t whole_limit = limit;
  while (!cells.empty() && cells.top().distance <= nearest.bound()) {
    const Box box = intersection(cells.top().box, ruler.reach(nearest.bound()));
    const unsigned depth = cells.top().depth;
    cells.pop();
    // The limit rises with the depth, since no halving parts items that lie on top of each other.
    const unsigned doublings = depth / 6;
    const std::size_t own_limit = doublings < 28 ? limit << doublings : SIZE_MAX;
    if (is_empty(box) || search(box, own_limit)) continue;
    // Such a pile can be in ever more cells. Trying all of the reach now and then caps what they cost.
    wasted += own_limit;
    if (wasted / 8 >= whole_limit) {
      whole_limit = wasted / 4;
      const Box whole = intersection(extent, ruler.reach(nearest.bound()));
      if (is_empty(whole) || search(whole, whole_limit)) return;
    }
    const auto axis = box.max.x - box.min.x >= box.max.y - box.min.y ? &Point::x : &Point::y;
    for (Point Box::*corner : {&Box::min, &Box::max}) {
      Box half = box;
      half.*corner.*axis = std::midpoint(box.min.*axis, box.max.*axis);
      cells.push({ruler.at_least(half), half, depth + 1});
    }
  }
}

/// `search(box, limit)` offers to `nearest` the items that meet a box, and returns true; or it gives up after
/// about `limit` of them, and returns false. There are `count` items, all within `extent`.
template <class Ruler, class Entry, class Search>
void search_nearest(const Ruler& ruler, const Box& extent, std::uint64_t count,
                    const NearestSet<Entry>& nearest, Search search) {
  if (count == 0 || is_empty(extent)) return;
  const std::size_t k = std::min<std::uint64_t>({nearest.k(), count, UINT32_MAX});
  const std::size_t limit = 512 + 8 * k;
  // The reach that would hold a few times k items if they were spread evenly, over an area or along a line.
  const double share = static_cast<double>(k) / static_cast<double>(count);
  const double width = extent.max.x - extent.min.x;
  const double height = extent.max.y - extent.min.y;
  double radius = ruler.unit() * std::max(std::sqrt(width * height * share), (width + height) * share);
  constexpr int most_rounds = 10;
  for (int round = 0; round < most_rounds; ++round) {
    radius = std::min(nearest.bound(), radius);
    const Box box = intersection(extent, ruler.reach(radius));
    if (!is_empty(box) && !search(box, limit)) break;
    if (nearest.bound() <= radius || box == extent) return;
    radius *= 2.5;
  }
  search_by_distance(ruler, extent, nearest, limit, search);
}

/// A `search` for `search_nearest` that gives `offer` the ids of a ShapeIndex, some at a time.
template <class Index, class Offer>
auto search_in(const Index& index, Offer offer) {
  return [&index, offer](const Box& box, std::size_t limit) {
    ReceiverOf receiver([&](std::span<const std::uint32_t> ids) {
      const bool fits = ids.size() <= limit;
      offer(ids.first(std::min(ids.size(), limit)));
      limit -= fits ? ids.size() : 0;
      return fits;
    });
    return !index.search(box, &receiver).stopped;
  };
}

}  // namespace mullion::detail
