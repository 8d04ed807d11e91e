// Builds an interval tree: sorts by y once, and keeps that order as the intervals go down the tree.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "engine/lists/float_frame.hpp"
#include "engine/storage/blob.hpp"
#include "engine/trees/interval_tree.hpp"
#include "engine/trees/range_tree_builder.hpp"

namespace mullion::detail {

struct IntervalItem {
  Box box;  ///< With min.x < max.x.
  std::uint32_t id;
};

class IntervalTreeBuilder {
 public:
  IntervalTreeBuilder(std::vector<IntervalItem> items, const FloatFrame& frame);

  IntervalTree lay_out(BlobPlan& plan);
  void fill(const BlobBuffer& buffer) const;

 private:
  struct Draft {
    double split = 0;
    std::vector<IntervalItem> items;
    std::optional<RangeTreeBuilder> left_ends;
    std::optional<RangeTreeBuilder> right_ends;
    std::unique_ptr<Draft> left;
    std::unique_ptr<Draft> right;
  };

  [[nodiscard]] std::unique_ptr<Draft> draft(std::vector<IntervalItem> items) const;
  std::uint32_t lay_out(BlobPlan& plan, Draft* draft);

  FloatFrame frame_;
  std::unique_ptr<Draft> root_;
  IntervalTree tree_;
  std::vector<const Draft*> drafts_;  // One for each node.
  std::vector<IntervalTree::Node> nodes_;
  std::vector<IntervalTree::Middle> middles_;
};

}  // namespace mullion::detail
