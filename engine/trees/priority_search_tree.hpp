// The priority search tree: a search tree on x that is also a heap on y (de Berg et al., 10.2).
//
// A node holds the highest point of its subtree, and the others are halved by x. A tree is one array in
// preorder, so its shape follows from its size and many can lie side by side.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "mullion/geometry.hpp"

namespace mullion::detail {

struct PriorityNode {
  Point point;
  std::uint32_t id;
  std::uint32_t unused = 0;  ///< A stored type has no padding.
  double split = 0;          ///< No x in the left subtree is above it, and none in the right one below.
};

/// Rearranges nodes that have their points and ids into a tree.
void arrange_by_priority(std::span<PriorityNode> nodes);

/// Calls `found(node)` for the points with an x in the interval and a y of at least `min_y`, any of which may
/// be infinite. Returns the number of nodes visited, which is O(log n + k).
template <class Found>
std::size_t search_half_strip(std::span<const PriorityNode> tree, const Interval& x, double min_y,
                              const Found& found) {
  std::size_t visits = 0;
  while (!tree.empty()) {
    const PriorityNode& node = tree.front();
    const auto left = tree.subspan(1, tree.size() / 2);
    const auto right = tree.subspan(1 + left.size());
    __builtin_prefetch(right.data());
    ++visits;
    if (node.point.y < min_y) break;
    if (x.low <= node.point.x && node.point.x <= x.high) found(node);
    const bool needs_right = node.split <= x.high;
    if (needs_right && x.low <= node.split) visits += search_half_strip(left, x, min_y, found);
    tree = needs_right ? right : left;
  }
  return visits;
}

}  // namespace mullion::detail
