#include "engine/trees/interval_tree_builder.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "engine/lists/list_order.hpp"
#include "engine/lists/list_writer.hpp"
#include "engine/parallel/tasks.hpp"
#include "engine/trees/strips.hpp"

namespace mullion::detail {
namespace {

/// Up to this many intervals are searched as one list, which tests their x itself.
const std::size_t leaf_capacity = 8192;
const std::size_t few_capacity = 8192;

std::vector<IntervalItem> sorted_by_y(const std::vector<IntervalItem>& items, const FloatAxis& y) {
  KeySorter order;
  for (const IntervalItem& item : items) order.add(y(item.box.min.y));
  order.sort();
  std::vector<IntervalItem> sorted(items.size());
  for (std::size_t i = 0; i < items.size(); ++i) sorted[i] = items[order[i]];
  return sorted;
}

/// The median of the intervals' middles, each taken from (min.x, max.x].
double median_middle(const std::vector<IntervalItem>& items) {
  std::vector<double> middles(items.size());
  std::transform(items.begin(), items.end(), middles.begin(), [](const IntervalItem& item) {
    return std::max(std::midpoint(item.box.min.x, item.box.max.x), successor(item.box.min.x));
  });
  const auto median = middles.begin() + static_cast<std::ptrdiff_t>(middles.size() / 2);
  std::nth_element(middles.begin(), median, middles.end());
  return *median + 0.0;  // The same zero with any standard library.
}

/// A range tree on one end of each interval. `items` must outlive it.
RangeTreeBuilder tree_of_ends(const RangeTree& /*kind*/, const std::vector<IntervalItem>& items,
                              Point Box::*corner, const FloatFrame& frame) {
  const auto end = [&items, corner](std::size_t i) {
    const Box& box = items[i].box;
    const double x = (box.*corner).x;
    return RangeItem{{{x, box.min.y}, {x, box.max.y}}, RangeItem::Shape::box, items[i].id};
  };
  const AxisSample sample(items.size(), [&](std::size_t i) {
    return Interval{end(i).box.min.x, end(i).box.max.x};
  });
  return {items.size(), end, sample.cuts(), frame, RangeTreeBuilder::Depth::deep};
}

/// The same as a priority search tree, for intervals without a height.
PriorityEndsBuilder tree_of_ends(const PriorityEnds& /*kind*/, const std::vector<IntervalItem>& items,
                                 Point Box::*corner, const FloatFrame& /*frame*/) {
  std::vector<PriorityNode> ends;
  ends.reserve(items.size());
  for (const auto& [box, id] : items)
    ends.push_back({{box.min.y, corner == &Box::min ? -box.min.x : box.max.x}, id});
  return PriorityEndsBuilder(std::move(ends));
}

}  // namespace

template <class Ends>
BasicIntervalTreeBuilder<Ends>::BasicIntervalTreeBuilder(std::vector<IntervalItem> items,
                                                         const FloatFrame& frame)
    : frame_(frame) {
  items = sorted_by_y(items, frame.y);
  root_ = draft(std::move(items));
}

template <class Ends>
auto BasicIntervalTreeBuilder<Ends>::draft(std::vector<IntervalItem> items) const -> std::unique_ptr<Draft> {
  if (items.empty()) return nullptr;
  auto node = std::make_unique<Draft>();
  if (items.size() <= leaf_capacity) {
    node->items = std::move(items);
    return node;
  }
  // Each side gets at most half, and the interval that gave the median stays.
  node->split = median_middle(items);
  std::vector<IntervalItem> left;
  std::vector<IntervalItem> right;
  left.reserve(items.size() / 2);
  right.reserve(items.size() / 2);
  for (const IntervalItem& item : items) {
    (item.box.max.x < node->split    ? left
     : item.box.min.x >= node->split ? right
                                     : node->items)
        .push_back(item);
  }
  items = std::vector<IntervalItem>();  // Frees them before going deeper.
  run_tasks({[&] { node->left = draft(std::move(left)); }, [&] { node->right = draft(std::move(right)); }});
  if (node->items.size() > few_capacity) {
    node->left_ends = tree_of_ends(Ends(), node->items, &Box::min, frame_);
    node->right_ends = tree_of_ends(Ends(), node->items, &Box::max, frame_);
  }
  return node;
}

template <class Ends>
BasicIntervalTree<Ends> BasicIntervalTreeBuilder<Ends>::lay_out(BlobPlan& plan) {
  lay_out(plan, root_.get());
  std::vector<std::size_t> sizes;
  for (const Draft* draft : drafts_) sizes.push_back(draft->left_ends ? 0 : draft->items.size());
  const std::vector<List> lists = plan_lists(plan, ListFormat::boxes, sizes);
  for (std::size_t at = 0; at < nodes_.size(); ++at) nodes_[at].few = lists[at];
  tree_ = {plan.add<typename Tree::Node>(nodes_.size()), plan.add<typename Tree::Middle>(middles_.size())};
  return tree_;
}

template <class Ends>
std::uint32_t BasicIntervalTreeBuilder<Ends>::lay_out(BlobPlan& plan, Draft* draft) {
  if (draft == nullptr) return Tree::none;
  typename Tree::Node node{draft->split, {}, Tree::none, 0, 0};
  if (draft->left_ends) {
    node.middle = static_cast<std::uint32_t>(middles_.size());
    middles_.push_back({draft->left_ends->lay_out(plan), draft->right_ends->lay_out(plan)});
  }
  const auto at = static_cast<std::uint32_t>(nodes_.size());
  drafts_.push_back(draft);
  nodes_.emplace_back();
  node.left = lay_out(plan, draft->left.get());
  node.right = lay_out(plan, draft->right.get());
  nodes_[at] = node;
  return at;
}

template <class Ends>
void BasicIntervalTreeBuilder<Ends>::fill(const BlobBuffer& buffer) const {
  std::copy(nodes_.begin(), nodes_.end(), buffer[tree_.nodes].begin());
  std::copy(middles_.begin(), middles_.end(), buffer[tree_.middles].begin());
  for_each_task(nodes_.size(), [&](std::size_t at) {
    const Draft& draft = *drafts_[at];
    if (draft.left_ends) {
      draft.left_ends->fill(buffer);
      draft.right_ends->fill(buffer);
      return;
    }
    std::vector<Entry> entries;
    entries.reserve(draft.items.size());
    for (const IntervalItem& item : draft.items) {
      const FloatBox box = frame_(item.box);
      entries.push_back({box.min_y, box.max_y, box.min_x, box.max_x, item.id});
    }
    group_by_height(entries);
    write_list(buffer, nodes_[at].few, ListFormat::boxes, entries);
  });
}

template class BasicIntervalTreeBuilder<RangeTree>;
template class BasicIntervalTreeBuilder<PriorityEnds>;

}  // namespace mullion::detail
