#include "engine/nearest/plane_ruler.hpp"

#include <array>

#include "engine/geometry/orientation.hpp"

namespace mullion::detail {
namespace {

template <class Real>
Real squared_distance(const Point& p, const Segment& s) {
  const Real ax = Real{s.a.x} - p.x;
  const Real ay = Real{s.a.y} - p.y;
  const Real bx = Real{s.b.x} - p.x;
  const Real by = Real{s.b.y} - p.y;
  const Real dx = Real{s.b.x} - s.a.x;
  const Real dy = Real{s.b.y} - s.a.y;
  const bool is_beside = (ax * dx + ay * dy < 0) & (bx * dx + by * dy > 0);
  const Real cross = ax * dy - ay * dx;
  if (std::abs(cross) <= Real{0x1p-50} * std::abs(ax * dy) && is_beside && orientation(s.a, s.b, p) == 0)
    return 0;
  // Both ends are treated alike, so that segments which share their nearest point tie. No branch could be
  // predicted.
  const std::array<Real, 2> squares{std::min(ax * ax + ay * ay, bx * bx + by * by),
                                    cross * (cross / (dx * dx + dy * dy))};
  return squares[is_beside];
}

}  // namespace

double PlaneRuler::to(const Segment& segment) const {
  const auto square = squared_distance<double>(origin_, segment);
  const double size = std::abs(segment.b.x - segment.a.x) + std::abs(segment.b.y - segment.a.y);
  if (square > 1e-140 && square < 1e140 && size < 1e70) return std::sqrt(square);
  // The wider exponent keeps the products from overflow and underflow.
  return static_cast<double>(std::sqrt(squared_distance<long double>(origin_, segment)));
}

}  // namespace mullion::detail
