#include "engine/trees/range_tree_builder.hpp"

#include <algorithm>
#include <array>
#include <atomic>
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
  return levels == 0 ? 32 : 512;
}

}  // namespace

RangeTreeBuilder::RangeTreeBuilder(std::size_t count, Items items, std::vector<double> cuts,
                                   const FloatFrame& frame, Depth depth)
    : items_(std::move(items)), cuts_(std::move(cuts)), frame_(frame) {
  tree_.fan_out_bits = depth == Depth::deep ? 2 : 3;
  while (subtrees() > max_top_nodes(depth, tree_.levels)) ++tree_.levels;
  censuses_ =
      map_stretches(count, [this](std::size_t begin, std::size_t end) { return take_census(begin, end); });
}

RangeTreeBuilder::Census RangeTreeBuilder::take_census(std::size_t begin, std::size_t end) const {
  Census census;
  census.starting.resize(strips());
  census.continuing.resize(strips());
  census.members.resize(subtrees());
  std::uint32_t hint = 0;
  for (std::size_t i = begin; i < end; ++i) {
    const RangeItem item = items_(i);
    if (is_empty(item.box)) continue;
    // The segments of a road or an outline follow each other, and mostly stay in one strip.
    const bool stays = hint != 0 && hint < cuts_.size() &&
                       (cuts_[hint - 1] <= item.box.min.x) + (item.box.max.x < cuts_[hint]) == 2;
    const auto [first, last] =
        stays ? StripSpan{hint, hint} : strips_of(cuts_, {item.box.min.x, item.box.max.x});
    hint = first;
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
  const std::vector<List> starts = plan_lists(plan, ListFormat::boxes, starting);
  const std::vector<List> continues = plan_lists(plan, ListFormat::boxes, continuing);
  for (std::size_t strip = 0; strip < strips(); ++strip) leaves_.push_back({starts[strip], continues[strip]});
  for (std::uint32_t level = 1; level <= tree_.levels; ++level) {
    std::vector<std::size_t> parents(starting.size() >> tree_.fan_out_bits);
    for (std::size_t i = 0; i < parents.size() << tree_.fan_out_bits; ++i)
      parents[i >> tree_.fan_out_bits] += starting[i];
    for (const List& list : plan_lists(plan, ListFormat::heights, parents)) nodes_.push_back(list);
    starting = std::move(parents);
  }
  tree_.nodes = plan.add<List>(nodes_.size());
  return tree_;
}

/// Fills one subtree after another. It keeps its buffers, because fresh pages cost more than the work.
class RangeTreeBuilder::SubtreeFiller {
 public:
  SubtreeFiller(const RangeTreeBuilder& builder, const BlobBuffer& buffer)
      : builder_(builder), buffer_(buffer) {}

  void fill(std::size_t subtree) {
    begin_ = subtree << builder_.subtree_bits();
    const std::size_t end = std::min((subtree + 1) << builder_.subtree_bits(), builder_.strips());
    leaves_ = std::span(builder_.leaves_).subspan(begin_, end - begin_);
    gather(subtree);
    order_.sort();
    open_hands();
    for (std::size_t i = 0; i < items_.size(); ++i) {
      if (i + 16 < items_.size()) __builtin_prefetch(&items_[order_[i + 16]]);
      deal(items_[order_[i]]);
    }
    for (const Hand& hand : hands_) {
      const auto entries = std::span(entries_).first(hand.end).last(hand.list.size);
      group_by_height(entries);
      write_list(buffer_, hand.list, hand.format, entries);
    }
  }

 private:
  /// An item in floats. Its strips count from the subtree's first; -1 and `leaves_.size()` stand for all
  /// beyond.
  struct Placed {
    Entry entry;
    std::int32_t first;
    std::int32_t last : 31;
    std::uint32_t slanted : 1;
  };

  /// A list, and how far `entries_` has been dealt to it.
  struct Hand {
    List list;
    ListFormat format;
    std::size_t end;
  };

  void gather(std::size_t subtree) {
    const std::size_t before = std::min<std::size_t>(begin_, 1);
    const auto cuts = std::span(builder_.cuts_)
                          .first(std::min(begin_ + leaves_.size(), builder_.cuts_.size()))
                          .subspan(begin_ - before);
    items_.clear();
    order_.clear();
    const auto place = [&](const RangeItem& item) {
      const FloatBox box = builder_.frame_(item.box);
      const bool falling = item.shape == RangeItem::Shape::falling;
      const std::array<float, 2> y{box.min_y, box.max_y};
      items_.push_back({{y[falling], y[!falling], box.min_x, box.max_x, item.id},
                        static_cast<std::int32_t>(strip_of(cuts, item.box.min.x) - before),
                        static_cast<std::int32_t>(strip_of(cuts, item.box.max.x) - before),
                        item.shape != RangeItem::Shape::box});
      order_.add(box.min_y);
    };
    // Items that came in no spatial order are each a cache miss. Fetching several at once overlaps those.
    std::array<RangeItem, 64> batch;
    for (const Census& census : builder_.censuses_) {
      const std::vector<std::uint32_t>& members = census.members[subtree];
      for (std::size_t first = 0; first < members.size(); first += batch.size()) {
        const std::size_t count = std::min(batch.size(), members.size() - first);
        for (std::size_t i = 0; i < count; ++i) batch[i] = builder_.items_(members[first + i]);
        std::for_each_n(batch.begin(), count, place);
      }
    }
  }

  /// Two for each leaf, then the nodes a level at a time.
  void open_hands() {
    hands_.clear();
    std::size_t total = 0;
    const auto open = [&](List list, ListFormat format) {
      hands_.push_back({list, format, std::exchange(total, total + list.size)});
    };
    for (const RangeTree::Leaf& leaf : leaves_) {
      open(leaf.starting, ListFormat::boxes);
      open(leaf.continuing, ListFormat::boxes);
    }
    const unsigned step = builder_.tree_.fan_out_bits;
    std::span<const List> level = builder_.nodes_;
    for (unsigned bits = step; bits <= builder_.subtree_bits(); bits += step) {
      for (const List& list : level.subspan(begin_ >> bits, leaves_.size() >> bits))
        open(list, ListFormat::heights);
      level = level.subspan(builder_.strips() >> bits);
    }
    entries_.resize(std::max(entries_.size(), total));
  }

  void deal(const Placed& item) {
    const auto give = [this](std::size_t hand, const Entry& entry) { entries_[hands_[hand].end++] = entry; };
    const std::size_t end = std::min<std::size_t>(item.last + 1, leaves_.size());
    for (std::size_t strip = item.first + 1; strip < end; ++strip) give(2 * strip + 1, item.entry);
    if (item.first < 0) return;

    const std::size_t strip = item.first;
    give(2 * strip, item.entry);

    const unsigned step = builder_.tree_.fan_out_bits;
    std::size_t level = 2 * leaves_.size();
    for (unsigned bits = step; bits <= builder_.subtree_bits() && strip >> bits < leaves_.size() >> bits;
         bits += step) {
      const bool exits = item.last >> bits != item.first >> bits && item.slanted;
      const std::array<float, 2> y{std::min(item.entry.y0, item.entry.y1),
                                   std::max(item.entry.y0, item.entry.y1)};
      give(level + (strip >> bits), {y[exits], y[!exits], 0, 0, item.entry.id});
      level += leaves_.size() >> bits;
    }
  }

  const RangeTreeBuilder& builder_;
  const BlobBuffer& buffer_;
  std::size_t begin_ = 0;
  std::span<const RangeTree::Leaf> leaves_;
  std::vector<Placed> items_;
  KeySorter order_;
  std::vector<Hand> hands_;
  std::vector<Entry> entries_;
};

void RangeTreeBuilder::fill(const BlobBuffer& buffer) const {
  std::copy(cuts_.begin(), cuts_.end(), buffer[tree_.cuts].begin());
  std::copy(leaves_.begin(), leaves_.end(), buffer[tree_.leaves].begin());
  std::copy(nodes_.begin(), nodes_.end(), buffer[tree_.nodes].begin());
  // With every subtree under way at once, the buffers would outgrow the index.
  const std::size_t fillers = subtrees() < 4 ? 1 : std::min(thread_count(), subtrees() / 2);
  std::atomic<std::size_t> next = 0;
  for_each_task(fillers, [&](std::size_t /*task*/) {
    SubtreeFiller filler(*this, buffer);
    for (std::size_t subtree = next++; subtree < subtrees(); subtree = next++) filler.fill(subtree);
  });
}

}  // namespace mullion::detail
