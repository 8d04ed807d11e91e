#include "mullion/stabbing_trees.hpp"

#include "engine/geometry/checks.hpp"
#include "engine/trees/stabbing_trees.hpp"

namespace mullion {
namespace {

template <class Tree>
std::shared_ptr<const Tree> build(std::span<const Interval> intervals) {
  detail::check_intervals(intervals);
  return std::make_shared<const Tree>(intervals);
}

template <class Tree>
std::size_t stab(const Tree& tree, double value, std::vector<std::uint32_t>* ids) {
  detail::checked_position(value);
  if (ids != nullptr) ids->clear();
  return tree.search(value, ids).hits;
}

}  // namespace

struct IntervalTree::State : detail::LineIntervalTree {
  using LineIntervalTree::LineIntervalTree;
};

struct SegmentTree::State : detail::LineSegmentTree {
  using LineSegmentTree::LineSegmentTree;
};

IntervalTree::IntervalTree(std::span<const Interval> intervals) : state_(build<State>(intervals)) {}
void IntervalTree::query(double value, std::vector<std::uint32_t>& ids) const { stab(*state_, value, &ids); }
std::size_t IntervalTree::count(double value) const { return stab(*state_, value, nullptr); }
std::size_t IntervalTree::size() const { return state_->size(); }
std::size_t IntervalTree::memory_bytes() const { return state_->memory_bytes(); }

SegmentTree::SegmentTree(std::span<const Interval> intervals) : state_(build<State>(intervals)) {}
void SegmentTree::query(double value, std::vector<std::uint32_t>& ids) const { stab(*state_, value, &ids); }
std::size_t SegmentTree::count(double value) const { return stab(*state_, value, nullptr); }
std::size_t SegmentTree::size() const { return state_->size(); }
std::size_t SegmentTree::memory_bytes() const { return state_->memory_bytes(); }

}  // namespace mullion
