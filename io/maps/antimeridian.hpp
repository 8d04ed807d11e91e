// A window with XMIN > XMAX runs east from XMIN across the antimeridian.
#pragma once

#include <array>
#include <cstddef>

#include "engine/geometry/box.hpp"
#include "engine/geometry/shape.hpp"

namespace mullion::detail {

/// A window as disjoint ordinary boxes. Each side of the antimeridian gets the whole window, a turn apart, so
/// that it also finds data whose longitudes run on past 180.
class WindowParts {
 public:
  explicit WindowParts(const Box& window) : parts_{window, window} {
    if (window.min.x <= window.max.x) return;
    parts_[0].max.x += 360;
    parts_[1].min.x -= 360;
    size_ = is_empty(parts_[0]) || is_empty(parts_[1]) ? 0 : 2;
  }

  [[nodiscard]] const Box* begin() const { return parts_.data(); }
  [[nodiscard]] const Box* end() const { return parts_.data() + size_; }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  std::array<Box, 2> parts_;
  std::size_t size_ = 1;
};

/// Makes one geometry of what a window leaves on either side of the antimeridian.
void join_sides(Shape& west, const Shape& east);

}  // namespace mullion::detail
