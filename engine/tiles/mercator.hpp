// Web Mercator as the unit square: x runs east from the antimeridian, and y south from latitude 85.05.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/geometry/angles.hpp"
#include "mullion/geometry.hpp"

namespace mullion::detail {

/// The poles are infinitely far, so they are taken to be a little way off. That is still well outside the
/// square and any tile's buffer.
inline Point to_mercator(const Point& degrees) {
  const double sine = std::sin(std::clamp(degrees.y, -89.999, 89.999) * radians_per_degree);
  return {degrees.x / 360 + 0.5, 0.5 - std::log((1 + sine) / (1 - sine)) / (4 * std::numbers::pi)};
}

inline Point to_degrees(const Point& mercator) {
  return {(mercator.x - 0.5) * 360,
          std::atan(std::sinh((1 - 2 * mercator.y) * std::numbers::pi)) / radians_per_degree};
}

inline Box to_mercator(const Box& degrees) {
  return {to_mercator(Point{degrees.min.x, degrees.max.y}), to_mercator(Point{degrees.max.x, degrees.min.y})};
}

inline Box to_degrees(const Box& mercator) {
  return {to_degrees(Point{mercator.min.x, mercator.max.y}),
          to_degrees(Point{mercator.max.x, mercator.min.y})};
}

}  // namespace mullion::detail
