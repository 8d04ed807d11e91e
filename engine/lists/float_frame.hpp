// The one map from coordinates to the 32-bit floats that the lists hold.
//
// Data and windows go through the same map and it never decreases, so a strict comparison of floats is
// also true of the coordinates. Only a tie says nothing.
#pragma once

#include "mullion/geometry.hpp"

namespace mullion::detail {

struct FloatAxis {
  double origin = 0;
  double scale = 1;  ///< A power of two, which adds no rounding.

  /// Within a relative 2^-53 of the true value, or infinite.
  [[nodiscard]] double precise(double value) const { return (value - origin) * scale; }
  float operator()(double value) const { return static_cast<float>(precise(value)); }

  /// The axis for negated coordinates.
  [[nodiscard]] FloatAxis mirrored() const { return {-origin, scale}; }
};

struct FloatBox {
  float min_x;
  float min_y;
  float max_x;
  float max_y;
};

struct FloatFrame {
  FloatAxis x;
  FloatAxis y;

  FloatBox operator()(const Box& box) const {
    return {x(box.min.x), y(box.min.y), x(box.max.x), y(box.max.y)};
  }
};

inline FloatFrame transposed(const FloatFrame& frame) { return {frame.y, frame.x}; }

}  // namespace mullion::detail
