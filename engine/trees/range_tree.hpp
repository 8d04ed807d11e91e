// The range tree: a tree on x whose nodes hold y-ordered lists (de Berg et al., chapter 5).
//
// It finds the points in a window, and short segments and boxes just as well. An item is filed under its
// left end, in the leaf of that strip and in each node above, where 4 or 8 children merge. Every further
// strip that it touches lists it as continuing, and a query reads that list in its first strip only.
#pragma once

#include <cstdint>

#include "engine/lists/float_frame.hpp"
#include "engine/lists/query.hpp"
#include "engine/storage/blob.hpp"

namespace mullion::detail {

/// Lives in a blob, as do the arrays that it names.
struct RangeTree {
  struct Leaf {
    List starting;
    List continuing;
  };

  Slice<double> cuts;
  Slice<Leaf> leaves;
  Slice<List> nodes;  ///< A level at a time, from the leaves' parents up. Only full nodes exist.
  std::uint16_t levels = 0;
  std::uint16_t fan_out_bits = 0;
  std::uint32_t has_slanted = 0;

  [[nodiscard]] bool empty() const { return leaves.count == 0; }

  /// Searches for the items that meet the window, which may be unbounded.
  void search(const Box& window, const FloatFrame& frame, Query& query) const;
};

}  // namespace mullion::detail
