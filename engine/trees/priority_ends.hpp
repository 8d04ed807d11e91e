// A priority search tree as the middle structure of an interval tree, in the place of a range tree.
//
// The ends that an interval tree asks for lie in a window that is open to one side, which is all that a
// priority search tree can answer. It takes linear space, but visits a node for each hit and can't hold
// boxes.
#pragma once

#include <vector>

#include "engine/lists/query.hpp"
#include "engine/storage/blob.hpp"
#include "engine/trees/priority_search_tree.hpp"

namespace mullion::detail {

/// Lives in a blob, as do its nodes.
struct PriorityEnds {
  /// Turned so that the open side is the top: a point is (y, -x) for a left end and (y, x) for a right end.
  Slice<PriorityNode> nodes;

  /// The window is unbounded to the left for left ends, and to the right for right ends.
  void search(const Box& window, const FloatFrame& frame, Query& query) const;
};

class PriorityEndsBuilder {
 public:
  explicit PriorityEndsBuilder(std::vector<PriorityNode> turned_ends) : nodes_(std::move(turned_ends)) {}

  PriorityEnds lay_out(BlobPlan& plan) { return tree_ = {plan.add<PriorityNode>(nodes_.size())}; }
  void fill(const BlobBuffer& buffer) const;

 private:
  std::vector<PriorityNode> nodes_;
  PriorityEnds tree_;
};

}  // namespace mullion::detail
