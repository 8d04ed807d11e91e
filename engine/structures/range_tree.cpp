#include "mullion/range_tree.hpp"

#include "engine/geometry/checks.hpp"
#include "engine/trees/layered_range_tree.hpp"

namespace mullion {

struct RangeTree::State : detail::LayeredRangeTree {
  using LayeredRangeTree::LayeredRangeTree;
};

RangeTree::RangeTree(std::size_t dimension, std::span<const double> coordinates,
                     std::span<const double> weights) {
  const std::size_t count = detail::check_points(dimension, coordinates);
  if (!weights.empty()) detail::check_weights(weights, count);
  state_ = std::make_shared<const State>(dimension, coordinates, weights);
}

void RangeTree::query(Coordinates min, Coordinates max, std::vector<std::uint32_t>& ids) const {
  detail::check_window(dimension(), min, max);
  ids.clear();
  state_->search({min, max}, &ids);
}

std::size_t RangeTree::count(Coordinates min, Coordinates max) const {
  detail::check_window(dimension(), min, max);
  return state_->search({min, max}, nullptr).hits;
}

double RangeTree::sum(Coordinates min, Coordinates max) const {
  detail::check_window(dimension(), min, max);
  if (!state_->has_weights()) throw UsageError("a range tree that was built without weights has no sums");
  detail::Tally tally;
  return state_->sum({min, max}, tally);
}

std::size_t RangeTree::dimension() const { return state_->dimension(); }
std::size_t RangeTree::size() const { return state_->size(); }
std::size_t RangeTree::memory_bytes() const { return state_->memory_bytes(); }

}  // namespace mullion
