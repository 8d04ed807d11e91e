// The k-d tree: a median split on one axis at each node (de Berg et al., 5.2).
//
// The nodes are a binary heap, so they need no pointers, and the leaves are full blocks of 16 points. A split
// divides the points by rank and a node keeps the bounds of its points, so equal coordinates need no care.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/geometry/orthotope.hpp"
#include "engine/lists/query.hpp"
#include "engine/storage/array.hpp"
#include "engine/trees/forest.hpp"
#include "engine/trees/nearest_points.hpp"

namespace mullion::detail {

/// One tree of a `Forest`.
class StaticKdTree {
 public:
  using Value = double;
  static constexpr std::size_t waiting_room = 64;
  static constexpr std::size_t leaf_size = block_size;

  /// There is at least one point.
  explicit StaticKdTree(ForestRows<double> points);

  [[nodiscard]] std::span<const std::uint32_t> ids() const { return ids_.view(); }
  [[nodiscard]] std::size_t size() const { return counts_[1]; }
  void erase(std::uint32_t position);
  void add_to(ForestRows<double>& points) const;
  [[nodiscard]] std::size_t memory_bytes() const;

  /// Counts the points in the window, and appends them to `ids` unless that is null.
  void search(const Orthotope& window, std::vector<std::uint32_t>* ids, Tally& tally) const;

  /// Offers a `Shortlist` or `NearestHeap` every leaf that may improve it. Returns the number of nodes
  /// visited.
  template <class Nearest>
  std::size_t search(Nearest& nearest) const;

 private:
  template <std::size_t fixed>
  class Builder;
  template <std::size_t fixed>
  class WindowSearch;
  template <std::size_t fixed, class Nearest>
  class NearestSearch;

  [[nodiscard]] bool is_leaf(std::size_t node) const { return node >= leaves_; }

  /// Leaves are numbered from left to right; in the heap those of the lowest level come last.
  [[nodiscard]] std::size_t leaf_of(std::size_t node) const {
    return node >= lowest_level_ ? node - lowest_level_ : node + leaves_ - lowest_level_;
  }

  [[nodiscard]] std::size_t first_position(std::size_t node) const {
    while (!is_leaf(node)) node *= 2;
    return leaf_of(node) * leaf_size;
  }

  [[nodiscard]] std::size_t end_position(std::size_t node) const {
    while (!is_leaf(node)) node = 2 * node + 1;
    return std::min((leaf_of(node) + 1) * leaf_size, ids_.size());
  }

  /// Where a point's first coordinate is. The others follow `leaf_size` apart.
  [[nodiscard]] std::size_t slot_of(std::size_t position) const {
    return position / leaf_size * leaf_size * dimension_ + position % leaf_size;
  }

  /// Where the low end of a node's bounds is on the first axis. The high end is 2 on, and the next axis 4 on:
  /// siblings alternate, so that one vector holds both.
  static std::size_t bounds_of(std::size_t node, std::size_t dimension) {
    return node / 2 * 4 * dimension + node % 2;
  }

  /// Takes a node's bounds and count from its points or children.
  void fit(std::size_t node);

  std::size_t dimension_;
  std::size_t leaves_;
  std::size_t lowest_level_;  // Its first node.
  Array<double> blocks_;      // A column an axis. NaN where there is no point, which fails every comparison.
  Array<double> bounds_;
  Array<std::uint32_t> counts_;
  Array<std::uint32_t> ids_;
};

/// Calls `work` with the dimension as a constant if it is a common one, and otherwise with a constant 0.
template <class Work>
auto with_fixed_dimension(std::size_t dimension, Work work) {
  if (dimension == 2) return work(std::integral_constant<std::size_t, 2>());
  if (dimension == 3) return work(std::integral_constant<std::size_t, 3>());
  return work(std::integral_constant<std::size_t, 0>());
}

}  // namespace mullion::detail
