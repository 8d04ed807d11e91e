#include "mullion/segment_sums.hpp"

#include "engine/geometry/checks.hpp"
#include "engine/index/list_sums.hpp"

namespace mullion {

struct SegmentSums::State : detail::ListSums {
  using ListSums::ListSums;
};

SegmentSums::SegmentSums(const SegmentIndex& index, std::span<const double> weights) : index_(index) {
  detail::check_weights(weights, index.size());
  state_ = std::make_shared<const State>(detail::BlobView(index_.bytes_), weights);
}

double SegmentSums::sum(const Box& window) const {
  detail::Tally tally;
  return state_->sum(detail::checked_window(window), tally);
}

std::size_t SegmentSums::memory_bytes() const { return state_->memory_bytes(); }

}  // namespace mullion
