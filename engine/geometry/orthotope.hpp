// A box in any dimension.
#pragma once

#include <cstddef>
#include <span>

namespace mullion::detail {

/// Closed, and perhaps unbounded. It borrows its corners.
struct Orthotope {
  std::span<const double> min;
  std::span<const double> max;

  /// Tests the axes from `first` on.
  [[nodiscard]] bool contains(const double* point, std::size_t first = 0) const {
    unsigned inside = 1;
    for (std::size_t axis = first; axis < min.size(); ++axis)
      inside &=
          static_cast<unsigned>(min[axis] <= point[axis]) & static_cast<unsigned>(point[axis] <= max[axis]);
    return inside != 0;
  }
};

}  // namespace mullion::detail
