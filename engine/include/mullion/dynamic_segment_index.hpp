// A segment index that takes inserts and erases.
//
//   mullion::DynamicSegmentIndex index;
//   const std::uint32_t id = index.insert({{0.0, 0.0}, {4.0, 3.0}});
//   index.query({{1.0, 1.0}, {2.0, 2.0}}, ids);  // ids is now {id}
//   index.erase(id);
//
// It is O(log n) SegmentIndexes of growing sizes, so for fixed segments one of those is quicker.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "mullion/error.hpp"
#include "mullion/geometry.hpp"

namespace mullion {

/// Exact, with the windows and errors of a SegmentIndex. Many threads may query at once while none updates.
///
/// The cost of an update is amortised: now and then one rebuilds a large part of the index. Until its part is
/// rebuilt, an erased segment still costs the windows that it meets as much as a hit.
class DynamicSegmentIndex {
 public:
  /// An index of nothing.
  DynamicSegmentIndex();

  /// Copies the first segments, whose ids are their positions. Throws InputError for NaN or infinity, or
  /// beyond 2^32 - 1 segments.
  explicit DynamicSegmentIndex(std::span<const Segment> segments);

  /// A copy is independent. An index that was moved from may only be assigned to or destroyed.
  DynamicSegmentIndex(const DynamicSegmentIndex& other);
  DynamicSegmentIndex& operator=(const DynamicSegmentIndex& other);
  DynamicSegmentIndex(DynamicSegmentIndex&& other) noexcept;
  DynamicSegmentIndex& operator=(DynamicSegmentIndex&& other) noexcept;
  ~DynamicSegmentIndex();

  /// Returns the segment's id: one that was erased, or else the next from 0. Throws InputError for NaN or
  /// infinity.
  std::uint32_t insert(const Segment& segment);

  /// Returns whether there was such a segment.
  bool erase(std::uint32_t id);

  [[nodiscard]] bool contains(std::uint32_t id) const;

  /// Replaces the contents of `ids` with the hits, in no particular order.
  void query(const Box& window, std::vector<std::uint32_t>& ids) const;

  /// The number of hits. Only parts with erased segments have to list theirs.
  [[nodiscard]] std::size_t count(const Box& window) const;

  [[nodiscard]] std::size_t size() const;

  /// The memory that the index holds, its segments included.
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace mullion
