// Builds an interval tree: sorts by y once, and keeps that order as the intervals go down the tree.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <type_traits>
#include <vector>

#include "engine/lists/float_frame.hpp"
#include "engine/storage/blob.hpp"
#include "engine/trees/interval_tree.hpp"
#include "engine/trees/priority_ends.hpp"
#include "engine/trees/range_tree_builder.hpp"

namespace mullion::detail {

struct IntervalItem {
  Box box;  ///< With min.x < max.x.
  std::uint32_t id;
};

template <class Ends>
class BasicIntervalTreeBuilder {
 public:
  using Tree = BasicIntervalTree<Ends>;

  BasicIntervalTreeBuilder(std::vector<IntervalItem> items, const FloatFrame& frame);

  Tree lay_out(BlobPlan& plan);
  void fill(const BlobBuffer& buffer) const;

 private:
  using EndsBuilder =
      std::conditional_t<std::is_same_v<Ends, RangeTree>, RangeTreeBuilder, PriorityEndsBuilder>;

  struct Draft {
    double split = 0;
    std::vector<IntervalItem> items;
    std::optional<EndsBuilder> left_ends;
    std::optional<EndsBuilder> right_ends;
    std::unique_ptr<Draft> left;
    std::unique_ptr<Draft> right;
  };

  [[nodiscard]] std::unique_ptr<Draft> draft(std::vector<IntervalItem> items) const;
  std::uint32_t lay_out(BlobPlan& plan, Draft* draft);

  FloatFrame frame_;
  std::unique_ptr<Draft> root_;
  Tree tree_;
  std::vector<const Draft*> drafts_;  // One for each node.
  std::vector<typename Tree::Node> nodes_;
  std::vector<typename Tree::Middle> middles_;
};

using IntervalTreeBuilder = BasicIntervalTreeBuilder<RangeTree>;

}  // namespace mullion::detail
