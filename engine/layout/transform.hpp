// Where an instance puts its cell. Transforms are composed in doubles and a vertex is rounded once, at the
// top. The order of the products below decides which way an exact half rounds, and agrees with KLayout.
#pragma once

#include <array>
#include <cmath>

#include "engine/geometry/box.hpp"
#include "engine/layout/records.hpp"

namespace mullion::detail::layout {

/// Every layout's first orientations: 0 to 3 quarter turns, then the same after a mirror.
inline constexpr std::array<Orientation, 8> rigid_orientations{
    {{1, 0, 1}, {0, 1, 1}, {-1, 0, 1}, {0, -1, 1}, {1, 0, -1}, {0, 1, -1}, {-1, 0, -1}, {0, -1, -1}}};

/// Multiples of 90 degrees are exact. Throws InputError for an angle or magnification out of range.
Orientation make_orientation(double degrees, double magnification, bool mirrored);

struct Transform {
  Orientation linear = rigid_orientations[0];
  Point shift{0, 0};
  /// Whether it is made of rigid orientations alone, and so takes grid points to grid points exactly.
  bool rigid = true;

  [[nodiscard]] bool mirrors() const { return linear.magnification < 0; }

  [[nodiscard]] Point operator()(const Point& p) const {
    const auto& [cos, sin, signed_scale] = linear;
    const double scale = std::abs(signed_scale);
    return {cos * p.x * scale - sin * p.y * signed_scale + shift.x,
            sin * p.x * scale + cos * p.y * signed_scale + shift.y};
  }

  /// Bounds on the image of a box.
  [[nodiscard]] Box operator()(const Box& box) const {
    return image(box, [this](const Point& p) { return (*this)(p); });
  }

  /// Bounds on what is taken into a box.
  [[nodiscard]] Box preimage(const Box& box) const {
    const double inverse = rigid ? linear.magnification : 1 / linear.magnification;
    return image(box, [&](const Point& p) {
      const Point d{p.x - shift.x, p.y - shift.y};
      return Point{(linear.cos * d.x + linear.sin * d.y) * std::abs(inverse),
                   (linear.cos * d.y - linear.sin * d.x) * inverse};
    });
  }

  /// First `inner`, then this.
  [[nodiscard]] Transform operator*(const Transform& inner) const {
    const double inner_sin = mirrors() ? -inner.linear.sin : inner.linear.sin;
    return {{linear.cos * inner.linear.cos - linear.sin * inner_sin,
             linear.sin * inner.linear.cos + linear.cos * inner_sin,
             linear.magnification * inner.linear.magnification},
            (*this)(inner.shift),
            rigid && inner.rigid};
  }

 private:
  template <class Map>
  [[nodiscard]] Box image(const Box& box, const Map& map) const {
    const Box diagonal = bounds({map(box.min), map(box.max)});
    if (rigid) return diagonal;
    return united(diagonal, bounds({map({box.min.x, box.max.y}), map({box.max.x, box.min.y})}));
  }
};

/// Grid lines that enclose the image of the box, before or after rounding.
WideBox placed_bounds(const Transform& transform, const GridBox& box);

}  // namespace mullion::detail::layout
