#include "engine/trees/segment_tree.hpp"

#include <cmath>
#include <limits>

#include "engine/trees/strips.hpp"

namespace mullion::detail {
namespace {

/// A search of the strip from `left` to `right` along the vertical line at `x`.
Search along(double x, double left, double right, ListFormat format, const FloatBox& probe) {
  // NaN sends every entry to the exact test.
  const double width = std::isfinite(right - left) ? right - left : std::numeric_limits<double>::quiet_NaN();
  const bool crossing = format == ListFormat::crossings;
  return {probe,
          format,
          crossing ? ListFilter::crossings : ListFilter::pieces,
          crossing ? Beyond::none : Beyond::either,
          static_cast<float>((right - x) / width),
          static_cast<float>((x - left) / width)};
}

}  // namespace

void SegmentTree::search(const Box& window, const FloatFrame& frame, Query& query) const {
  if (empty()) return;
  const auto edge = query.blob()[edges];
  const double x = window.min.x;
  if (x <= edge.front() || x > edge.back()) return;

  const std::size_t leaves = edge.size() - 1;
  const std::size_t leaf = strip_of(edge.subspan(1, leaves - 1), x);
  const FloatBox probe = frame(window);
  query.add(checked_at(query.blob()[ending], leaf),
            along(x, edge[leaf], edge[leaf + 1], ListFormat::pieces, probe));

  const auto lists = query.blob()[crossing];
  std::size_t width = 1;
  for (std::size_t node = std::bit_ceil(leaves) + leaf; node != 0; node /= 2, width *= 2) {
    const List list = checked_at(lists, node);
    const std::size_t first = leaf & ~(width - 1);
    query.count_visits(1);
    if (list.size == 0) continue;
    query.add(list, along(x, edge[first], checked_at(edge, first + width), ListFormat::crossings, probe));
  }
}

}  // namespace mullion::detail
