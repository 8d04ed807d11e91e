#include "engine/trees/priority_strips.hpp"

#include <algorithm>
#include <bit>

namespace mullion::detail {

PriorityStrips::PriorityStrips(std::span<const Point> points, double height) {
  upright_.reserve(points.size());
  for (std::uint32_t id = 0; id < points.size(); ++id) upright_.push_back({points[id], id});
  std::sort(upright_.begin(), upright_.end(),
            [](const PriorityNode& a, const PriorityNode& b) { return a.point.y < b.point.y; });
  mirrored_ = upright_;
  for (std::uint32_t i = 0; i < size(); ++i) {
    const double y = upright_[i].point.y;
    if (strips_.empty() || y - strips_.back().y.low > height) strips_.push_back({{y, y}, i, 0});
    strips_.back().y.high = y;
    ++strips_.back().size;
    mirrored_[i].point.y = -y;
  }
  for (const Strip& strip : strips_) {
    arrange_by_priority(std::span(upright_).subspan(strip.first, strip.size));
    arrange_by_priority(std::span(mirrored_).subspan(strip.first, strip.size));
  }
}

std::size_t PriorityStrips::search(const Box& window, std::vector<std::uint32_t>& ids) const {
  const Interval x{window.min.x, window.max.x};
  std::size_t visits = std::bit_width(strips_.size());
  auto strip = std::partition_point(strips_.begin(), strips_.end(),
                                    [&](const Strip& s) { return s.y.high < window.min.y; });
  for (; strip != strips_.end() && strip->y.low <= window.max.y; ++strip) {
    if (window.min.y <= strip->y.low) {
      visits += search_half_strip(std::span(mirrored_).subspan(strip->first, strip->size), x, -window.max.y,
                                  [&](const PriorityNode& node) { ids.push_back(node.id); });
    } else {
      // The test only fails for a window that is lower than the strip.
      visits += search_half_strip(std::span(upright_).subspan(strip->first, strip->size), x, window.min.y,
                                  [&](const PriorityNode& node) {
                                    if (node.point.y <= window.max.y) ids.push_back(node.id);
                                  });
    }
  }
  return visits;
}

std::size_t PriorityStrips::memory_bytes() const {
  return strips_.capacity() * sizeof(Strip) + 2 * size() * sizeof(PriorityNode);
}

}  // namespace mullion::detail
