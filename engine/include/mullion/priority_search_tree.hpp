// The priority search tree and two of its uses. Each answers in O(log n + k) and takes linear space.
//
//   const mullion::PrioritySearchTree tree(points);
//   tree.query({1.0, 2.0}, 5.0, ids);  // 1 <= x <= 2 and y >= 5
//
// All three are immutable, cheap to copy, and safe to query from many threads; a move is a copy too. They
// copy their input, and throw InputError for NaN or infinity, or beyond 2^32 - 1 items. A query that isn't
// finite, or whose ends are swapped, is refused with a UsageError. Everything is closed. The contents of
// `ids` are replaced with positions in the input, in no particular order.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "mullion/error.hpp"
#include "mullion/geometry.hpp"

namespace mullion {

/// Which points lie in a window that is open at the top? For another open side, negate or swap coordinates.
class PrioritySearchTree {
 public:
  explicit PrioritySearchTree(std::span<const Point> points);
  PrioritySearchTree(const PrioritySearchTree&) = default;
  PrioritySearchTree& operator=(const PrioritySearchTree&) = default;
  ~PrioritySearchTree() = default;

  void query(const Interval& x, double min_y, std::vector<std::uint32_t>& ids) const;

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

/// Which intervals share a value with this one? [a, b] overlaps [c, d] if the point (a, b) has a <= d and b
/// >= c.
class OverlapIndex {
 public:
  /// Also throws InputError for an interval whose ends are swapped.
  explicit OverlapIndex(std::span<const Interval> intervals);

  void query(const Interval& window, std::vector<std::uint32_t>& ids) const;

  [[nodiscard]] std::size_t size() const { return ends_.size(); }
  [[nodiscard]] std::size_t memory_bytes() const { return ends_.memory_bytes(); }

 private:
  PrioritySearchTree ends_;
};

/// Which points lie in a window whose height is known beforehand, such as a viewport's?
class FixedHeightIndex {
 public:
  /// Throws UsageError for a height that is negative or isn't finite.
  FixedHeightIndex(std::span<const Point> points, double height);
  FixedHeightIndex(const FixedHeightIndex&) = default;
  FixedHeightIndex& operator=(const FixedHeightIndex&) = default;
  ~FixedHeightIndex() = default;

  /// Exact for any window. One that is m times as high searches m times as many trees, and a lower one costs
  /// as much as one of the full height.
  void query(const Box& window, std::vector<std::uint32_t>& ids) const;

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace mullion
