#include "engine/trees/priority_search_tree.hpp"

#include <algorithm>
#include <tuple>

namespace mullion::detail {
namespace {

void arrange_sorted(std::span<PriorityNode> nodes) {
  if (nodes.size() < 2) return;
  const auto highest =
      std::max_element(nodes.begin(), nodes.end(),
                       [](const PriorityNode& a, const PriorityNode& b) { return a.point.y < b.point.y; });
  std::rotate(nodes.begin(), highest, highest + 1);
  const auto left = nodes.subspan(1, nodes.size() / 2);
  nodes.front().split = left.back().point.x;
  arrange_sorted(left);
  arrange_sorted(nodes.subspan(1 + left.size()));
}

}  // namespace

void arrange_by_priority(std::span<PriorityNode> nodes) {
  std::sort(nodes.begin(), nodes.end(), [](const PriorityNode& a, const PriorityNode& b) {
    return std::tie(a.point.x, a.id) < std::tie(b.point.x, b.id);
  });
  arrange_sorted(nodes);
}

}  // namespace mullion::detail
