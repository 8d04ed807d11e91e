// The segment tree: which slanted segments enter the window by its left edge? (de Berg et al., 10.3)
//
// A node is a strip. Its list holds the segments that cross that strip but not its parent's, each by its y
// at the two edges. The leaves are fat, so each also lists the segments that end inside it. A query reads
// the lists on the path to the leaf of the window's left edge.
#pragma once

#include <bit>
#include <cstddef>

#include "engine/lists/float_frame.hpp"
#include "engine/lists/query.hpp"
#include "engine/storage/blob.hpp"

namespace mullion::detail {

/// Calls `use(node)` for the fewest nodes of a binary heap that make up its leaves [begin, end).
template <class Use>
void for_each_covering_node(std::size_t begin, std::size_t end, Use use) {
  for (; begin < end; begin /= 2, end /= 2) {
    if (begin % 2 != 0) use(begin++);
    if (end % 2 != 0) use(--end);
  }
}

/// Lives in a blob, as do the arrays that it names.
struct SegmentTree {
  /// The least x, the cuts between the leaves, and the greatest x.
  Slice<double> edges;
  /// A binary heap with the root at 1, over the leaves padded to a power of two.
  Slice<List> crossing;
  Slice<List> ending;  ///< For each leaf.

  [[nodiscard]] bool empty() const { return edges.count < 2; }

  /// Searches for the segments that start left of the window's left edge and meet that edge.
  void search(const Box& window, const FloatFrame& frame, Query& query) const;
};

}  // namespace mullion::detail
