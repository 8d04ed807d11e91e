#include "engine/trees/segment_tree_builder.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "engine/geometry/box.hpp"
#include "engine/lists/list_order.hpp"
#include "engine/lists/list_writer.hpp"
#include "engine/parallel/tasks.hpp"
#include "engine/trees/strips.hpp"

namespace mullion::detail {
namespace {

/// The y at `x` of the line through the segment, unless it is less accurate than the kernels assume.
std::optional<float> line_at(const Segment& s, double x, const FloatAxis& axis) {
  const double run = s.b.x - s.a.x;
  const double t = (x - s.a.x) / run;
  const double from = axis.precise(s.a.y);
  const double to = axis.precise(s.b.y);
  const double y = from + t * (to - from);
  const double error = 0x1p-50 * (1 + std::abs(t)) * (std::abs(from) + std::abs(to));
  const bool accurate =
      std::isfinite(run) && std::abs(y) < 0x1p60 && error <= 0x1p-25 * std::abs(y) + 0x1p-41;
  return accurate ? std::optional(static_cast<float>(y)) : std::nullopt;
}

Entry entry_in_strip(const SegmentItem& item, double left, double right, const FloatFrame& frame) {
  constexpr float unknown = std::numeric_limits<float>::infinity();
  const auto y0 = line_at(item.segment, left, frame.y);
  const auto y1 = line_at(item.segment, right, frame.y);
  Entry entry{unknown, unknown, frame.x(item.segment.a.x), frame.x(item.segment.b.x), item.id};
  if (y0 && y1) {
    entry.y0 = *y0;
    entry.y1 = *y1;
  }
  return entry;
}

}  // namespace

SegmentTreeBuilder::SegmentTreeBuilder(std::vector<SegmentItem> items, const FloatFrame& frame)
    : items_(std::move(items)), frame_(frame) {
  if (items_.empty()) return;
  const auto x_range = [this](std::size_t i) {
    return Interval{items_[i].segment.a.x, items_[i].segment.b.x};
  };
  edges_ = AxisSample(items_.size(), x_range).cuts();
  Interval all{infinity, -infinity};
  for (std::size_t i = 0; i < items_.size(); ++i) {
    all = {std::min(all.low, x_range(i).low), std::max(all.high, x_range(i).high)};
  }
  edges_.push_back(edges_.empty() ? all.high : std::max(all.high, edges_.back()));
  edges_.insert(edges_.begin(), all.low);

  ending_.resize(edges_.size() - 1);
  crossing_.resize(2 * std::bit_ceil(ending_.size()));
  for (std::uint32_t item = 0; item < items_.size(); ++item) insert(item);
}

void SegmentTreeBuilder::insert(std::uint32_t item) {
  const Segment& s = items_[item].segment;
  const auto cuts = std::span(edges_).subspan(1, edges_.size() - 2);
  const auto [first, last] = strips_of(cuts, {s.a.x, s.b.x});
  // A segment doesn't enter by an edge that it starts on.
  if (!ends_by(cuts, first, s.a.x)) ending_[first].members.push_back(item);
  if (last != first) ending_[last].members.push_back(item);

  const std::size_t first_leaf = crossing_.size() / 2;
  for_each_covering_node(first_leaf + first + 1, first_leaf + last,
                         [&](std::size_t node) { crossing_[node].members.push_back(item); });
}

SegmentTree SegmentTreeBuilder::lay_out(BlobPlan& plan) {
  tree_ = {plan.add<double>(edges_.size()), plan.add<List>(crossing_.size()), plan.add<List>(ending_.size())};
  const auto plan_all = [&plan](std::vector<Draft>& drafts, ListFormat format) {
    std::vector<std::size_t> sizes(drafts.size());
    for (std::size_t i = 0; i < drafts.size(); ++i) sizes[i] = drafts[i].members.size();
    const std::vector<List> lists = plan_lists(plan, format, sizes);
    for (std::size_t i = 0; i < drafts.size(); ++i) drafts[i].list = lists[i];
  };
  plan_all(crossing_, ListFormat::crossings);
  plan_all(ending_, ListFormat::pieces);
  return tree_;
}

void SegmentTreeBuilder::fill(const BlobBuffer& buffer) const {
  std::copy(edges_.begin(), edges_.end(), buffer[tree_.edges].begin());
  for_each_task(crossing_.size(), [&](std::size_t node) {
    if (crossing_[node].members.empty()) return;
    const std::size_t first_leaf = crossing_.size() / 2;
    const std::size_t width = first_leaf >> std::bit_width(node / 2);
    buffer[tree_.crossing][node] = crossing_[node].list;
    fill_strip(buffer, crossing_[node], ListFormat::crossings, node * width - first_leaf, width);
  });
  for_each_task(ending_.size(), [&](std::size_t leaf) {
    buffer[tree_.ending][leaf] = ending_[leaf].list;
    fill_strip(buffer, ending_[leaf], ListFormat::pieces, leaf, 1);
  });
}

void SegmentTreeBuilder::fill_strip(const BlobBuffer& buffer, const Draft& draft, ListFormat format,
                                    std::size_t first, std::size_t width) const {
  std::vector<Entry> entries;
  entries.reserve(draft.members.size());
  for (const std::uint32_t item : draft.members) {
    entries.push_back(entry_in_strip(items_[item], edges_[first], edges_[first + width], frame_));
  }
  order_across_strip(entries);
  write_list(buffer, draft.list, format, entries);
}

}  // namespace mullion::detail
