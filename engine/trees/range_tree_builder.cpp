#include "engine/trees/range_tree_builder.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "engine/geometry/box.hpp"
#include "engine/lists/list_order.hpp"
#include "engine/lists/list_writer.hpp"
#include "engine/parallel/tasks.hpp"
#include "engine/trees/strips.hpp"

namespace mullion::detail {
namespace {

/// In a shallow tree the first level pays over a few dozen leaves. A further one helps only the widest
/// windows, so it waits for a few hundred nodes.
std::size_t max_top_nodes(RangeTreeBuilder::Depth depth, unsigned levels) {
  if (depth == RangeTreeBuilder::Depth::deep) return 10;
  return levels == 0 ? 48 : 256;
}

constexpr float no_reach = -std::numeric_limits<float>::infinity();

/// An item in floats, with the strips that it touches.
struct Placed {
  Entry entry;
  std::uint32_t first;
  std::uint32_t last : 31;
  std::uint32_t slanted : 1;
};

Placed place(const RangeItem& item, StripSpan strips, const FloatFrame& frame) {
  const FloatBox box = frame(item.box);
  const bool falling = item.shape == RangeItem::Shape::falling;
  return {{box.min_y, box.max_y, falling ? box.max_x : box.min_x, falling ? box.min_x : box.max_x, item.id},
          strips.first,
          strips.last,
          item.shape != RangeItem::Shape::box};
}

/// The entries of a row of lists, as they are dealt out.
class Hands {
 public:
  Hands(std::vector<List> lists, Format format) : lists_(std::move(lists)), format_(format) {
    std::size_t total = 0;
    for (const List& list : lists_) {
      ends_.push_back(total);
      total += list.size;
    }
    entries_.resize(total);
  }

  void deal(std::size_t list, const Entry& entry) { entries_[ends_[list]++] = entry; }

  void write(const BlobBuffer& buffer) {
    for (std::size_t i = 0; i < lists_.size(); ++i) {
      const auto entries = std::span(entries_).first(ends_[i]).last(lists_[i].size);
      group_by_height(entries);
      write_list(buffer, lists_[i], format_, entries);
    }
  }

 private:
  std::vector<List> lists_;
  Format format_;
  std::vector<std::size_t> ends_;
  std::vector<Entry> entries_;
};

/// `leaves` are those from strip `base` on.
void fill_leaves(const BlobBuffer& buffer, std::span<RangeTree::Leaf> leaves, std::size_t base,
                 const std::vector<Placed>& items) {
  std::vector<List> lists;
  for (const RangeTree::Leaf& leaf : leaves) lists.insert(lists.end(), {leaf.starting, leaf.continuing});
  Hands hands(std::move(lists), Format::boxes);
  for (const Placed& item : items) {
    if (item.first >= base) {
      hands.deal(2 * (item.first - base), item.entry);
      float& reach = leaves[item.first - base].slanted_reach;
      reach = std::max(reach, item.slanted ? std::max(item.entry.x0, item.entry.x1) : no_reach);
    }
    const std::size_t end = std::min<std::size_t>(item.last + 1, base + leaves.size());
    for (std::size_t strip = std::max<std::size_t>(item.first + 1, base); strip < end; ++strip) {
      hands.deal(2 * (strip - base) + 1, item.entry);
    }
  }
  hands.write(buffer);
}

/// `nodes` are those of one level from node `base` on, each over 2^bits strips.
void fill_nodes(const BlobBuffer& buffer, std::span<const List> nodes, std::size_t base, unsigned bits,
                const std::vector<Placed>& items) {
  Hands hands({nodes.begin(), nodes.end()}, Format::heights);
  for (const Placed& item : items) {
    const std::size_t node = item.first >> bits;
    if (node < base || node - base >= nodes.size()) continue;
    Entry entry = item.entry;
    if (std::size_t{item.last} >> bits != node && item.slanted) std::swap(entry.y0, entry.y1);
    hands.deal(node - base, entry);
  }
  hands.write(buffer);
}

}  // namespace

RangeTreeBuilder::RangeTreeBuilder(std::size_t count, Items items, std::vector<double> cuts,
                                   const FloatFrame& frame, Depth depth)
    : items_(std::move(items)), cuts_(std::move(cuts)), frame_(frame) {
  tree_.fan_out_bits = depth == Depth::deep ? 2 : 4;
  while (subtrees() > max_top_nodes(depth, tree_.levels)) ++tree_.levels;
  censuses_ =
      map_stretches(count, [this](std::size_t begin, std::size_t end) { return take_census(begin, end); });
}

RangeTreeBuilder::Census RangeTreeBuilder::take_census(std::size_t begin, std::size_t end) const {
  Census census;
  census.starting.resize(strips());
  census.continuing.resize(strips());
  census.members.resize(subtrees());
  for (std::size_t i = begin; i < end; ++i) {
    const RangeItem item = items_(i);
    if (is_empty(item.box)) continue;
    const auto [first, last] = strips_of(cuts_, {item.box.min.x, item.box.max.x});
    ++census.starting[first];
    for (std::uint32_t strip = first + 1; strip <= last; ++strip) ++census.continuing[strip];
    for (std::uint32_t subtree = first >> subtree_bits(); subtree <= last >> subtree_bits(); ++subtree) {
      census.members[subtree].push_back(static_cast<std::uint32_t>(i));
    }
    census.has_slanted |= item.shape != RangeItem::Shape::box;
  }
  return census;
}

RangeTree RangeTreeBuilder::lay_out(BlobPlan& plan) {
  std::vector<std::size_t> starting(strips());
  std::vector<std::size_t> continuing(strips());
  for (const Census& census : censuses_) {
    for (std::size_t strip = 0; strip < strips(); ++strip) {
      starting[strip] += census.starting[strip];
      continuing[strip] += census.continuing[strip];
    }
    tree_.has_slanted |= static_cast<std::uint32_t>(census.has_slanted);
  }
  tree_.cuts = plan.add<double>(cuts_.size());
  tree_.leaves = plan.add<RangeTree::Leaf>(strips());
  const std::vector<List> starts = plan_lists(plan, Format::boxes, starting);
  const std::vector<List> continues = plan_lists(plan, Format::boxes, continuing);
  for (std::size_t strip = 0; strip < strips(); ++strip)
    leaves_.push_back({starts[strip], continues[strip], no_reach});
  for (std::uint32_t level = 1; level <= tree_.levels; ++level) {
    std::vector<std::size_t> parents(starting.size() >> tree_.fan_out_bits);
    for (std::size_t i = 0; i < parents.size() << tree_.fan_out_bits; ++i)
      parents[i >> tree_.fan_out_bits] += starting[i];
    for (const List& list : plan_lists(plan, Format::heights, parents)) nodes_.push_back(list);
    starting = std::move(parents);
  }
  tree_.nodes = plan.add<List>(nodes_.size());
  return tree_;
}

void RangeTreeBuilder::fill(const BlobBuffer& buffer) const {
  std::copy(cuts_.begin(), cuts_.end(), buffer[tree_.cuts].begin());
  std::copy(leaves_.begin(), leaves_.end(), buffer[tree_.leaves].begin());
  std::copy(nodes_.begin(), nodes_.end(), buffer[tree_.nodes].begin());
  for_each_task(subtrees(), [&](std::size_t subtree) { fill_subtree(buffer, subtree); });
}

void RangeTreeBuilder::fill_subtree(const BlobBuffer& buffer, std::size_t subtree) const {
  std::size_t count = 0;
  for (const Census& census : censuses_) count += census.members[subtree].size();
  std::vector<Placed> items;
  items.reserve(count);
  for (const Census& census : censuses_) {
    for (const std::uint32_t i : census.members[subtree]) {
      const RangeItem item = items_(i);
      items.push_back(place(item, strips_of(cuts_, {item.box.min.x, item.box.max.x}), frame_));
    }
  }
  sort_by(items, [](const Placed& item) { return item.entry.y0; });

  const std::size_t begin = subtree << subtree_bits();
  const std::size_t end = std::min((subtree + 1) << subtree_bits(), strips());
  fill_leaves(buffer, buffer[tree_.leaves].subspan(begin, end - begin), begin, items);
  std::span<const List> level = nodes_;
  for (unsigned bits = tree_.fan_out_bits; bits <= subtree_bits(); bits += tree_.fan_out_bits) {
    fill_nodes(buffer, level.first(end >> bits).subspan(begin >> bits), begin >> bits, bits, items);
    level = level.subspan(strips() >> bits);
  }
}

}  // namespace mullion::detail
