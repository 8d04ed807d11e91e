// The range tree in any dimension, with fractional cascading (de Berg et al., 5.4 and 5.6).
//
// A tree on one axis is just an array in that axis's order: its nodes are the aligned runs of 2^b entries.
// The trees on the next axis, of all nodes of one size, lie side by side in one further array. On the last
// axis only the root is searched. From there a range is carried down by one bit an entry, which says to which
// child the entry goes. Two things keep it small: only every second level has arrays, and 64 points are a
// leaf.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/geometry/orthotope.hpp"
#include "engine/lists/query.hpp"
#include "engine/storage/array.hpp"
#include "engine/trees/partial_sums.hpp"

namespace mullion::detail {

class LayeredRangeTree {
 public:
  /// There is a weight for each point, or none. Throws InputError if the tree would be too large.
  LayeredRangeTree(std::size_t dimension, std::span<const double> coordinates,
                   std::span<const double> weights);

  /// Counts the points in the window, and appends them to `ids` unless that is null.
  Tally search(const Orthotope& window, std::vector<std::uint32_t>* ids) const;

  /// There are weights.
  double sum(const Orthotope& window, Tally& tally) const;

  [[nodiscard]] std::size_t dimension() const { return dimension_; }
  [[nodiscard]] std::size_t size() const { return coordinates_.size() / dimension_; }
  [[nodiscard]] bool has_weights() const { return weights_.size() == size(); }
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  static constexpr unsigned leaf_bits = 6;

  /// 32 entries of a level of the cascade.
  struct Bridge {
    std::uint32_t go_right;
    std::uint32_t went_right;  ///< How many did before these.
  };

  /// All points, in groups of 2^bits that are each in the order of one axis: a tree for each group.
  struct Layer {
    unsigned bits = 0;
    Array<std::uint32_t> ids;
    Array<double> keys;       ///< Their coordinates on the axis, unless the cascade leads here.
    PartialSums sums;         ///< On the last axis: of the weights, by blocks.
    std::vector<Layer> next;  ///< On the next axis, for nodes of 2^bits, 2^(bits - 2) ... 2^leaf_bits.
    std::vector<Array<Bridge>> bridges;  ///< If that axis is the last: for nodes of 2^bits, 2^(bits - 1) ...

    [[nodiscard]] std::size_t memory_bytes() const;
  };

  class Builder;
  template <class Take>
  class Search;

  std::size_t dimension_;
  Array<double> coordinates_;
  Array<double> weights_;
  Layer root_;
};

}  // namespace mullion::detail
