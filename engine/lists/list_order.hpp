// Orders that keep a list's envelopes tight. None of them affects what a search finds.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/lists/list_writer.hpp"

namespace mullion::detail {

/// Puts positions in the order of their float keys, in linear time. Equal keys keep their order.
class KeySorter {
 public:
  /// Keeps the memory, for the next sort.
  void clear() { keyed_.clear(); }

  /// Adds the next position.
  void add(float key) {
    const auto bits = std::bit_cast<std::uint32_t>(key);
    const std::uint32_t sortable = std::signbit(key) ? ~bits : bits | 0x80000000U;
    keyed_.push_back(std::uint64_t{sortable} << 32 | keyed_.size());
  }

  void sort();

  /// After `sort`, the position with the i-th smallest key.
  std::uint32_t operator[](std::size_t i) const { return static_cast<std::uint32_t>(keyed_[i]); }

 private:
  std::vector<std::uint64_t> keyed_;
  std::vector<std::uint64_t> spare_;
};

/// For entries in order of low y. One tall entry stretches the envelopes of its block and of every node
/// above, so where that costs more than a second descent, the tall ones move to a run of their own.
void group_by_height(std::span<Entry> entries);

/// For the entries of a strip. Segments that don't cross end up in the classical order, from the lowest to
/// the highest. Those that do are grouped by slope as well.
void order_across_strip(std::span<Entry> entries);

}  // namespace mullion::detail
