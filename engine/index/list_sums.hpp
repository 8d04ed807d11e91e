// Partial sums of weights beside the lists of a segment index, which itself stays as it is.
//
// The ids of a list's block are one cache line of the blob, so the sums are kept by line. Where a search
// takes a subtree whole, it hands over the ids where they lie, and their place is all that is read of them.
#pragma once

#include <span>

#include "engine/lists/query.hpp"
#include "engine/storage/array.hpp"
#include "engine/trees/partial_sums.hpp"

namespace mullion::detail {

class ListSums {
 public:
  /// Borrows the bytes of a `IndexedSegments`. There is a weight for each of its segments.
  ListSums(BlobView index, std::span<const double> weights);

  /// Each weight that is read counts as a visit.
  double sum(const Box& window, Tally& tally) const;

  [[nodiscard]] std::size_t memory_bytes() const { return weights_.memory_bytes() + lines_.memory_bytes(); }

 private:
  BlobView index_;
  Array<double> weights_;
  PartialSums lines_;
};

}  // namespace mullion::detail
