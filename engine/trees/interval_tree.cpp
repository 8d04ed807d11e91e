#include "engine/trees/interval_tree.hpp"

#include "engine/geometry/box.hpp"
#include "engine/trees/priority_ends.hpp"
#include "engine/trees/strips.hpp"

namespace mullion::detail {

template <class Ends>
void BasicIntervalTree<Ends>::search(const Box& window, const FloatFrame& frame, Query& query) const {
  const double edge = window.min.x;
  if (empty() || edge == -infinity) return;
  const auto node_at = query.blob()[nodes];
  const Search at_edge =
      Search::of_boxes(ListFilter::boxes, frame({window.min, {edge, window.max.y}}), Beyond::either);
  for (std::uint32_t at = 0; at != none;) {
    const Node& node = checked_at(node_at, at);
    const bool go_left = edge <= node.split;
    query.count_visits(1);
    query.add(node.few, at_edge);
    if (node.middle != none) {
      const Middle& middle = checked_at(query.blob()[middles], node.middle);
      if (go_left) {
        middle.left_ends.search({{-infinity, window.min.y}, {predecessor(edge), window.max.y}}, frame, query);
      } else {
        middle.right_ends.search({window.min, {infinity, window.max.y}}, frame, query);
      }
    }
    const std::uint32_t next = go_left ? node.left : node.right;
    if (next <= at) throw_damaged("an interval tree has a cycle");
    at = next;
  }
}

template struct BasicIntervalTree<RangeTree>;
template struct BasicIntervalTree<PriorityEnds>;

}  // namespace mullion::detail
