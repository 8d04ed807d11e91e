#include "mullion/horizontal_segment_index.hpp"

#include <string>
#include <variant>

#include "engine/geometry/checks.hpp"
#include "engine/index/wire_tree.hpp"
#include "engine/trees/priority_ends.hpp"

namespace mullion {

using WithRangeTrees = detail::WireTree<detail::RangeTree>;
using WithPriorityTrees = detail::WireTree<detail::PriorityEnds>;

struct HorizontalSegmentIndex::State {
  std::variant<WithRangeTrees, WithPriorityTrees> tree;

  std::size_t search(double x, const Interval& y, detail::Receiver* receiver) const {
    detail::checked_position(x);
    detail::checked_window(y);
    return std::visit([&](const auto& either) { return either.search(x, y, receiver).hits; }, tree);
  }
};

HorizontalSegmentIndex::HorizontalSegmentIndex(std::span<const Segment> segments, Middle middle) {
  detail::check_segments(segments);
  for (std::size_t i = 0; i < segments.size(); ++i) {
    if (segments[i].a.y != segments[i].b.y)
      throw InputError("segment " + std::to_string(i) + " isn't horizontal");
  }
  state_ = std::make_shared<const State>(middle == Middle::range_tree ? State{WithRangeTrees(segments)}
                                                                      : State{WithPriorityTrees(segments)});
}

void HorizontalSegmentIndex::query(double x, const Interval& y, std::vector<std::uint32_t>& ids) const {
  ids.clear();
  detail::Appender appender(ids);
  state_->search(x, y, &appender);
}

std::size_t HorizontalSegmentIndex::count(double x, const Interval& y) const {
  return state_->search(x, y, nullptr);
}

std::size_t HorizontalSegmentIndex::size() const {
  return std::visit([](const auto& either) { return either.size(); }, state_->tree);
}

std::size_t HorizontalSegmentIndex::memory_bytes() const {
  return std::visit([](const auto& either) { return either.memory_bytes(); }, state_->tree);
}

}  // namespace mullion
