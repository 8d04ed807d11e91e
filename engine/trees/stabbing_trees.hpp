// The interval tree and the segment tree in one dimension: which intervals contain a value?
// (de Berg et al., 10.1 and 10.3)
//
// Their planar namesakes prune a leaf of thousands by y, and so would have to scan it here. These two go down
// to single end points. `search` counts the hits in O(log n), and appends them to `ids` unless that is null.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/lists/query.hpp"
#include "mullion/geometry.hpp"

namespace mullion::detail {

/// The search tree is the sorted array of low ends: node i, counted from 1, is as high as i has trailing
/// zeros. An interval is kept by the highest node that it contains, in order of its low end and of its high
/// end.
class LineIntervalTree {
 public:
  explicit LineIntervalTree(std::span<const Interval> intervals);

  Tally search(double value, std::vector<std::uint32_t>* ids) const;

  [[nodiscard]] std::size_t size() const { return lows_.size(); }
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  /// One end of every interval, by node and ascending within each.
  struct Ends {
    std::vector<double> values;
    std::vector<std::uint32_t> ids;
  };

  std::vector<double> lows_;
  std::vector<double> highs_;
  std::vector<std::uint32_t> starts_;  // Node i has [starts_[i], starts_[i + 1]) of the ends.
  Ends by_low_;
  Ends by_high_;  // Negated, so that here too the hits come first.
};

/// A binary heap over the strips between end points. An interval is kept by the fewest nodes that make it up.
class LineSegmentTree {
 public:
  explicit LineSegmentTree(std::span<const Interval> intervals);

  Tally search(double value, std::vector<std::uint32_t>* ids) const;

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  [[nodiscard]] std::size_t leaf_of(double value) const;

  std::size_t size_;
  std::vector<double> cuts_;
  std::vector<std::size_t> starts_;  // Node i has [starts_[i], starts_[i + 1]) of the ids.
  std::vector<std::uint32_t> ids_;
};

}  // namespace mullion::detail
