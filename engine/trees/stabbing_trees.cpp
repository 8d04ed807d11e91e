#include "engine/trees/stabbing_trees.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>
#include <tuple>

#include "engine/trees/segment_tree.hpp"
#include "engine/trees/strips.hpp"

namespace mullion::detail {
namespace {

template <class... Vectors>
std::size_t bytes_of(const Vectors&... vectors) {
  return (std::span(vectors).size_bytes() + ...);
}

/// There is one zero, as `strip_of` needs.
std::vector<double> sorted_ends(std::span<const Interval> intervals, double Interval::*end) {
  std::vector<double> ends(intervals.size());
  for (std::size_t i = 0; i < ends.size(); ++i) ends[i] = intervals[i].*end + 0.0;
  std::sort(ends.begin(), ends.end());
  return ends;
}

/// The number in (before, last] with the most trailing zeros.
std::uint32_t highest_node(std::uint32_t before, std::uint32_t last) {
  return last & -std::bit_floor(before ^ last);
}

}  // namespace

LineIntervalTree::LineIntervalTree(std::span<const Interval> intervals)
    : lows_(sorted_ends(intervals, &Interval::low)),
      highs_(sorted_ends(intervals, &Interval::high)),
      starts_(size() + 2) {
  std::vector<std::uint32_t> nodes(size());
  for (std::size_t id = 0; id < size(); ++id) {
    nodes[id] =
        highest_node(strip_of(lows_, predecessor(intervals[id].low)), strip_of(lows_, intervals[id].high));
    ++starts_[nodes[id] + std::size_t{1}];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  const auto ends_by_node = [&](double Interval::*end, double sign) {
    std::vector<std::tuple<std::uint32_t, double, std::uint32_t>> keyed(size());
    for (std::uint32_t id = 0; id < size(); ++id) keyed[id] = {nodes[id], sign * (intervals[id].*end), id};
    std::sort(keyed.begin(), keyed.end());
    Ends ends{std::vector<double>(size()), std::vector<std::uint32_t>(size())};
    for (std::size_t i = 0; i < size(); ++i) std::tie(std::ignore, ends.values[i], ends.ids[i]) = keyed[i];
    return ends;
  };
  by_low_ = ends_by_node(&Interval::low, 1);
  by_high_ = ends_by_node(&Interval::high, -1);
}

Tally LineIntervalTree::search(double value, std::vector<std::uint32_t>* ids) const {
  // Whatever has ended has also begun.
  if (ids == nullptr) {
    return {strip_of(lows_, value) - strip_of(highs_, predecessor(value)),
            std::size_t{2} * std::bit_width(size())};
  }
  Tally tally;
  std::size_t passed = 0;
  for (std::size_t step = std::bit_floor(size()); step != 0; step /= 2) {
    const std::size_t node = passed + step;
    if (node > size()) continue;
    const bool go_right = lows_[node - 1] <= value;
    const Ends& ends = go_right ? by_high_ : by_low_;
    const double limit = go_right ? -value : value;
    std::size_t end = starts_[node];
    while (end < starts_[node + 1] && ends.values[end] <= limit) ++end;
    ids->insert(ids->end(), ends.ids.data() + starts_[node], ends.ids.data() + end);
    tally.hits += end - starts_[node];
    tally.visits += 1 + end - starts_[node];
    if (go_right) passed = node;
  }
  return tally;
}

std::size_t LineIntervalTree::memory_bytes() const {
  return bytes_of(lows_, highs_, starts_, by_low_.values, by_low_.ids, by_high_.values, by_high_.ids);
}

LineSegmentTree::LineSegmentTree(std::span<const Interval> intervals) : size_(intervals.size()) {
  // Strips are half open, so an interval ends at the next double.
  for (const auto& [low, high] : intervals) cuts_.insert(cuts_.end(), {low + 0.0, successor(high) + 0.0});
  std::sort(cuts_.begin(), cuts_.end());
  cuts_.erase(std::unique(cuts_.begin(), cuts_.end()), cuts_.end());
  cuts_.shrink_to_fit();
  if (cuts_.size() > std::numeric_limits<std::uint32_t>::max()) {
    throw InputError("a segment tree holds at most 4,294,967,295 different end points");
  }

  const auto for_each_node = [&](const Interval& interval, auto use) {
    for_each_covering_node(leaf_of(interval.low), leaf_of(interval.high) + 1, use);
  };
  starts_.resize(2 * (cuts_.size() + 1) + 1);
  for (const Interval& interval : intervals)
    for_each_node(interval, [&](std::size_t node) { ++starts_[node]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  ids_.resize(starts_.back());
  for (std::uint32_t id = 0; id < size_; ++id)
    for_each_node(intervals[id], [&](std::size_t node) { ids_[--starts_[node]] = id; });
}

std::size_t LineSegmentTree::leaf_of(double value) const { return cuts_.size() + 1 + strip_of(cuts_, value); }

Tally LineSegmentTree::search(double value, std::vector<std::uint32_t>* ids) const {
  Tally tally{0, static_cast<std::size_t>(std::bit_width(cuts_.size()))};
  for (std::size_t node = leaf_of(value); node != 0; node /= 2) {
    if (ids != nullptr) ids->insert(ids->end(), ids_.data() + starts_[node], ids_.data() + starts_[node + 1]);
    tally.hits += starts_[node + 1] - starts_[node];
    ++tally.visits;
  }
  return tally;
}

std::size_t LineSegmentTree::memory_bytes() const { return bytes_of(cuts_, starts_, ids_); }

}  // namespace mullion::detail
