// The interval tree: which horizontal segments enter the window by its left edge? (de Berg et al., 10.1)
//
// A node keeps the intervals that contain its split value. Left of the split such an interval reaches the
// edge if its left end does, and right of it if its right end does, so the node's middle structure is a
// range tree on each set of ends. A box is a horizontal segment with a height, and is treated alike.
#pragma once

#include <cstdint>

#include "engine/lists/float_frame.hpp"
#include "engine/lists/query.hpp"
#include "engine/storage/blob.hpp"
#include "engine/trees/range_tree.hpp"

namespace mullion::detail {

/// Lives in a blob, as do the arrays that it names. `Ends` is `RangeTree` or `PriorityEnds`.
template <class Ends>
struct BasicIntervalTree {
  static constexpr std::uint32_t none = 0xffffffff;

  struct Middle {
    Ends left_ends;
    Ends right_ends;
  };

  struct Node {
    double split;
    /// Where few intervals contain the split, both range trees would be one leaf, and this list is that leaf.
    List few;
    std::uint32_t middle;
    std::uint32_t left;
    std::uint32_t right;
  };

  Slice<Node> nodes;  ///< In preorder.
  Slice<Middle> middles;

  [[nodiscard]] bool empty() const { return nodes.count == 0; }

  /// Searches for the boxes that `enter` the window.
  void search(const Box& window, const FloatFrame& frame, Query& query) const;

  static bool enters(const Box& box, const Box& window) {
    return box.min.x < window.min.x && window.min.x <= box.max.x && box.min.y <= window.max.y &&
           window.min.y <= box.max.y;
  }
};

using IntervalTree = BasicIntervalTree<RangeTree>;

}  // namespace mullion::detail
