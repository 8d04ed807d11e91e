// A finished coverage that can be added to a coarser one at any place and size, in time that follows the
// pixels written. It is a summed-area table (Crow, "Summed-Area Tables for Texture Mapping", 1984).
#pragma once

#include <cstdint>
#include <vector>

#include "engine/raster/coverage.hpp"

namespace mullion::detail {

class Stamp {
 public:
  explicit Stamp(const Coverage& coverage);

  /// Puts the stamp's first corner at `diagonal.a` and the opposite one at `diagonal.b`. If it `is_turned`,
  /// its rows become columns.
  void press(const Segment& diagonal, bool is_turned, Coverage& out) const;

  /// Fills a box evenly with each layer's mean share, times `weight`.
  void smear(const Box& box, double weight, Coverage& out) const;

  [[nodiscard]] std::size_t bytes() const { return sums_.size() * sizeof(float); }

 private:
  int width_;
  int height_;
  std::vector<std::uint32_t> layers_;  ///< Those that hold something.
  std::vector<float> sums_;            ///< For each corner of a pixel, then layer: the mean of all before it.
};

}  // namespace mullion::detail
