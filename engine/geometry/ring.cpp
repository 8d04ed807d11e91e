#include "engine/geometry/ring.hpp"

namespace mullion::detail {

double signed_area(std::span<const Point> ring) {
  double twice = 0;
  for (std::size_t i = 2; i < ring.size(); ++i) {
    const Point a{ring[i - 1].x - ring[0].x, ring[i - 1].y - ring[0].y};
    const Point b{ring[i].x - ring[0].x, ring[i].y - ring[0].y};
    twice += a.x * b.y - a.y * b.x;
  }
  return twice / 2;
}

}  // namespace mullion::detail
