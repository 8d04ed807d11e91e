// Rings and areas.
#pragma once

#include <span>
#include <vector>

#include "mullion/geometry.hpp"

namespace mullion::detail {

/// A ring's vertices, with or without the first repeated.
using Ring = std::vector<Point>;

/// Positive if counterclockwise.
double signed_area(std::span<const Point> ring);

inline double area(const Box& box) { return (box.max.x - box.min.x) * (box.max.y - box.min.y); }

}  // namespace mullion::detail
