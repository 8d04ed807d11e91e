// A window of any outline: concave, with holes, in several parts.
//
//   const mullion::PolygonWindow triangle(mullion::Polygon{{{0, 0}, {9, 0}, {0, 9}}});
//   index.query(triangle, ids);
//
// Like a box it is closed, and answers are exact. Prepare one once to use it often. A box is quicker.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "mullion/error.hpp"
#include "mullion/geometry.hpp"

namespace mullion {

namespace detail {
class PreparedPolygon;
}

/// A ring may run either way, and need not repeat its first vertex.
struct Polygon {
  std::vector<Point> shell;
  std::vector<std::vector<Point>> holes = {};
};

/// Immutable, cheap to copy, and safe to use from many threads.
class PolygonWindow {
 public:
  /// Rings may touch themselves and each other in points. Throws a UsageError that names the place if they
  /// cross or share a stretch, if parts overlap, if a hole is outside, or if a coordinate isn't finite.
  explicit PolygonWindow(std::span<const Polygon> parts);
  explicit PolygonWindow(const Polygon& polygon) : PolygonWindow(std::span(&polygon, 1)) {}

  /// A move is a copy too, so that no window is ever unusable.
  PolygonWindow(const PolygonWindow&) = default;
  PolygonWindow& operator=(const PolygonWindow&) = default;
  ~PolygonWindow() = default;

  [[nodiscard]] Box bounds() const;

 private:
  friend class detail::PreparedPolygon;

  PolygonWindow() = default;

  std::shared_ptr<const detail::PreparedPolygon> prepared_;
};

}  // namespace mullion
