#include "engine/trees/priority_ends.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "engine/geometry/box.hpp"

namespace mullion::detail {

void PriorityEnds::search(const Box& window, const FloatFrame& /*frame*/, Query& query) const {
  std::array<std::uint32_t, 256> ids;
  std::size_t count = 0;
  const auto found = [&](const PriorityNode& node) {
    ids[count++] = node.id;
    if (count == ids.size()) query.add_hits({ids.data(), std::exchange(count, 0)});
  };
  const double reach = window.max.x == infinity ? window.min.x : -window.max.x;
  query.count_visits(search_half_strip(query.blob()[nodes], {window.min.y, window.max.y}, reach, found));
  query.add_hits({ids.data(), count});
}

void PriorityEndsBuilder::fill(const BlobBuffer& buffer) const {
  std::copy(nodes_.begin(), nodes_.end(), buffer[tree_.nodes].begin());
  arrange_by_priority(buffer[tree_.nodes]);
}

}  // namespace mullion::detail
