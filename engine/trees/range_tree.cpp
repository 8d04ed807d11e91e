#include "engine/trees/range_tree.hpp"

#include "engine/geometry/box.hpp"
#include "engine/trees/strips.hpp"

namespace mullion::detail {
namespace {

/// Calls `use(level, node)` for the fewest nodes that make up the leaves [begin, end). Leaves are level 0.
template <class Use>
void for_each_canonical_node(const RangeTree& tree, std::size_t begin, std::size_t end, Use use) {
  const unsigned bits = tree.fan_out_bits;
  if (bits * std::uint64_t{tree.levels} >= 32 || bits >= 32) throw_damaged("a range tree is too deep");
  for (unsigned level = 0; begin < end; ++level) {
    const std::size_t parents_begin = (begin + (std::size_t{1} << bits) - 1) >> bits;
    const std::size_t parents_end = end >> bits;
    if (level == tree.levels || parents_begin >= parents_end) {
      for (; begin < end; ++begin) use(level, begin);
      return;
    }
    for (; begin < parents_begin << bits; ++begin) use(level, begin);
    for (std::size_t node = parents_end << bits; node < end; ++node) use(level, node);
    begin = parents_begin;
    end = parents_end;
  }
}

}  // namespace

void RangeTree::search(const Box& window, const FloatFrame& frame, Query& query) const {
  const auto cut = query.blob()[cuts];
  const auto leaf = checked_range(query.blob()[leaves], 0, cut.size() + 1);
  const auto [first, last] = strips_of(cut, {window.min.x, window.max.x});
  query.count_visits(std::size_t{2} * std::bit_width(cut.size()));

  // The strips at the two ends need the test of x, unless the window covers them wholly.
  const FloatBox probe = frame(window);
  const ListFilter full_test = has_slanted != 0 ? ListFilter::segments : ListFilter::boxes;
  const bool covers_first = window.min.x == (first == 0 ? -infinity : cut[first - 1]);
  const bool covers_last = window.max.x == infinity || ends_by(cut, last, window.max.x);
  const std::uint32_t begin = covers_first ? first : first + 1;
  const std::uint32_t end = covers_last ? last + 1 : last;
  const auto add_end = [&](List list, Beyond beyond) {
    query.add(list, Search::of_boxes(full_test, probe, beyond));
  };
  if (!covers_first) add_end(leaf[first].starting, end > first ? Beyond::left : Beyond::either);
  if (!covers_last && last >= begin) add_end(leaf[last].starting, Beyond::right);
  add_end(leaf[first].continuing, Beyond::left);

  if (begin >= end) return;
  const Search inner_leaf = has_slanted != 0 ? Search::of_boxes(ListFilter::anchored, probe, Beyond::none)
                                             : Search::of_heights(ListFormat::boxes, probe);
  for_each_canonical_node(*this, begin, end, [&](unsigned level, std::size_t node) {
    if (level == 0) return query.add(leaf[node].starting, inner_leaf);
    std::size_t position = node;
    for (std::uint32_t below = 1; below < level; ++below) position += leaf.size() >> (fan_out_bits * below);
    query.add(checked_at(query.blob()[nodes], position), Search::of_heights(ListFormat::heights, probe));
  });
}

}  // namespace mullion::detail
