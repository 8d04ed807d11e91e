// The total weight of the segments that meet a window, from stored partial sums, without listing them.
//
//   const mullion::SegmentSums lengths(index, length_of_each_segment);
//   const double total = lengths.sum({{1.0, 1.0}, {2.0, 2.0}});
//
// A segment counts with its whole weight, however little of it is in the window.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "mullion/segment_index.hpp"

namespace mullion {

/// Immutable, cheap to copy, and safe to query from many threads. It shares the index's trees and keeps them
/// alive, so each further set of weights costs only its sums.
class SegmentSums {
 public:
  /// Copies a weight for each segment. Throws UsageError for another number, and InputError for NaN or
  /// infinity.
  SegmentSums(const SegmentIndex& index, std::span<const double> weights);

  /// A move is a copy too, so that no object is ever unusable.
  SegmentSums(const SegmentSums&) = default;
  SegmentSums& operator=(const SegmentSums&) = default;
  ~SegmentSums() = default;

  /// A floating-point sum of the hits' weights alone, in an order of the index's. The window is checked as
  /// the index checks it.
  [[nodiscard]] double sum(const Box& window) const;

  /// The memory that this holds besides the index.
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  struct State;
  SegmentIndex index_;
  std::shared_ptr<const State> state_;
};

}  // namespace mullion
