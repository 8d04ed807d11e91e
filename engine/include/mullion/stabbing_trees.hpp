// Which intervals contain a value? Both trees list them in O(log n + k) and count them in O(log n).
//
//   const std::vector<mullion::Interval> bookings = {{9.0, 12.0}, {11.0, 15.0}};
//   const mullion::IntervalTree tree(bookings);
//   tree.count(11.5);  // 2
//
// Both are immutable, cheap to copy, and safe to query from many threads; a move is a copy too. Intervals are
// closed. They throw InputError for one that isn't finite or whose ends are swapped, or beyond 2^32 - 1 of
// them, and UsageError for a value that isn't finite. The contents of `ids` are replaced with positions in
// the input, in no particular order. For the intervals that meet another interval, see OverlapIndex.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "mullion/error.hpp"
#include "mullion/geometry.hpp"

namespace mullion {

/// Takes linear space.
class IntervalTree {
 public:
  explicit IntervalTree(std::span<const Interval> intervals);
  IntervalTree(const IntervalTree&) = default;
  IntervalTree& operator=(const IntervalTree&) = default;
  ~IntervalTree() = default;

  void query(double value, std::vector<std::uint32_t>& ids) const;
  [[nodiscard]] std::size_t count(double value) const;

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

/// Takes O(n log n) space, and lists by copying alone, without a comparison for each hit.
class SegmentTree {
 public:
  explicit SegmentTree(std::span<const Interval> intervals);
  SegmentTree(const SegmentTree&) = default;
  SegmentTree& operator=(const SegmentTree&) = default;
  ~SegmentTree() = default;

  void query(double value, std::vector<std::uint32_t>& ids) const;
  [[nodiscard]] std::size_t count(double value) const;

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace mullion
