#include "engine/layout/transform.hpp"

#include "engine/geometry/angles.hpp"
#include "engine/layout/limits.hpp"
#include "mullion/error.hpp"

namespace mullion::detail::layout {

Orientation make_orientation(double degrees, double magnification, bool mirrored) {
  if (!(magnification >= 1 / max_magnification && magnification <= max_magnification)) {
    throw InputError("a magnification is not between 1e-6 and 1e6");
  }
  if (!(std::abs(degrees) < 1e9)) throw InputError("an angle is out of range");
  constexpr double noise = 1e-9;  // What a file's own number format leaves of 1 and of 90.
  if (std::abs(magnification - 1) <= noise) magnification = 1;

  // Whole quarter turns, and the cosine of the rest.
  const double turns = degrees / 90;
  const bool square = std::abs(turns - std::round(turns)) <= noise;
  const auto quarters = static_cast<std::int64_t>(square ? std::round(turns) : std::floor(turns));
  const Orientation& base = rigid_orientations[static_cast<std::size_t>(quarters & 3)];
  const double radians = degrees * radians_per_degree;
  const double cos = square ? 1 : base.cos * std::cos(radians) + base.sin * std::sin(radians);
  const double sin = std::sqrt(1 - cos * cos);
  return {base.cos * cos - base.sin * sin, base.cos * sin + base.sin * cos,
          mirrored ? -magnification : magnification};
}

WideBox placed_bounds(const Transform& transform, const GridBox& box) {
  const Box image = transform(to_box(box));
  constexpr double noise = 1e-7;  // 30 * 0.1 shall not reach the next grid line.
  return {{truncated(std::floor(image.min.x + noise)), truncated(std::floor(image.min.y + noise))},
          {truncated(std::ceil(image.max.x - noise)), truncated(std::ceil(image.max.y - noise))}};
}

}  // namespace mullion::detail::layout
