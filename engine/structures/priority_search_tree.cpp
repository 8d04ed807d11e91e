#include "mullion/priority_search_tree.hpp"

#include <cmath>
#include <limits>

#include "engine/geometry/checks.hpp"
#include "engine/trees/priority_search_tree.hpp"
#include "engine/trees/priority_strips.hpp"

namespace mullion {
namespace {

using detail::PriorityNode;

std::vector<Point> as_points(std::span<const Interval> intervals) {
  detail::check_intervals(intervals);
  std::vector<Point> points;
  points.reserve(intervals.size());
  for (const auto& [low, high] : intervals) points.push_back({low, high});
  return points;
}

}  // namespace

struct PrioritySearchTree::State {
  std::vector<PriorityNode> nodes;
};

PrioritySearchTree::PrioritySearchTree(std::span<const Point> points) {
  detail::check_points(points);
  State state;
  state.nodes.reserve(points.size());
  for (std::uint32_t id = 0; id < points.size(); ++id) state.nodes.push_back({points[id], id});
  detail::arrange_by_priority(state.nodes);
  state_ = std::make_shared<const State>(std::move(state));
}

void PrioritySearchTree::query(const Interval& x, double min_y, std::vector<std::uint32_t>& ids) const {
  detail::checked_window(x);
  detail::checked_position(min_y);
  ids.clear();
  detail::search_half_strip(state_->nodes, x, min_y,
                            [&ids](const PriorityNode& node) { ids.push_back(node.id); });
}

std::size_t PrioritySearchTree::size() const { return state_->nodes.size(); }
std::size_t PrioritySearchTree::memory_bytes() const { return size() * sizeof(PriorityNode); }

OverlapIndex::OverlapIndex(std::span<const Interval> intervals) : ends_(as_points(intervals)) {}

void OverlapIndex::query(const Interval& window, std::vector<std::uint32_t>& ids) const {
  detail::checked_window(window);
  ends_.query({std::numeric_limits<double>::lowest(), window.high}, window.low, ids);
}

struct FixedHeightIndex::State : detail::PriorityStrips {
  using PriorityStrips::PriorityStrips;
};

FixedHeightIndex::FixedHeightIndex(std::span<const Point> points, double height) {
  if (!std::isfinite(height) || height < 0)
    throw UsageError("a window's height must be finite and not negative");
  detail::check_points(points);
  state_ = std::make_shared<const State>(points, height);
}

void FixedHeightIndex::query(const Box& window, std::vector<std::uint32_t>& ids) const {
  detail::checked_window(window);
  ids.clear();
  state_->search(window, ids);
}

std::size_t FixedHeightIndex::size() const { return state_->size(); }
std::size_t FixedHeightIndex::memory_bytes() const { return state_->memory_bytes(); }

}  // namespace mullion
