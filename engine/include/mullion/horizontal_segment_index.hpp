// Which horizontal segments meet a vertical one? The interval tree of a SegmentIndex, on its own.
//
//   using Index = mullion::HorizontalSegmentIndex;
//   const Index index(wires, Index::Middle::priority_search_tree);
//   index.query(3.0, {1.0, 2.0}, ids);  // x = 3, from y = 1 to y = 2
//
// For whole windows, or segments of any direction, use a SegmentIndex.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "mullion/error.hpp"
#include "mullion/geometry.hpp"

namespace mullion {

/// Immutable, cheap to copy, and safe to query from many threads. An id is a segment's position. Ends count.
/// A query that isn't finite, or whose ends are swapped, is refused with a UsageError.
class HorizontalSegmentIndex {
 public:
  /// Where a node keeps the ends of the segments that cross its split.
  enum class Middle {
    range_tree,            ///< O(n log n) space. Copies or counts many hits at once.
    priority_search_tree,  ///< Linear space. Visits each hit.
  };

  /// Copies the segments. Throws InputError for one that isn't finite or horizontal, or beyond 2^32 - 1.
  explicit HorizontalSegmentIndex(std::span<const Segment> segments, Middle middle = Middle::range_tree);

  /// A move is a copy too, so that no index is ever unusable.
  HorizontalSegmentIndex(const HorizontalSegmentIndex&) = default;
  HorizontalSegmentIndex& operator=(const HorizontalSegmentIndex&) = default;
  ~HorizontalSegmentIndex() = default;

  /// Replaces the contents of `ids` with the hits, in no particular order.
  void query(double x, const Interval& y, std::vector<std::uint32_t>& ids) const;

  [[nodiscard]] std::size_t count(double x, const Interval& y) const;

  [[nodiscard]] std::size_t size() const;

  /// The memory that the index holds, its segments included.
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace mullion
