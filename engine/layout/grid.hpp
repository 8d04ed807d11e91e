// Points and boxes on a layout's grid. What is stored has 32 bits; sums and differences have 64.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "engine/geometry/box.hpp"

namespace mullion::detail::layout {

template <class T>
struct BasicPoint {
  T x;
  T y;

  friend bool operator==(const BasicPoint&, const BasicPoint&) = default;
};

template <class T>
struct BasicBox {
  BasicPoint<T> min;
  BasicPoint<T> max;

  friend bool operator==(const BasicBox&, const BasicBox&) = default;
};

using GridPoint = BasicPoint<std::int32_t>;
using GridBox = BasicBox<std::int32_t>;
using Vector = BasicPoint<std::int64_t>;
using WideBox = BasicBox<std::int64_t>;

inline constexpr std::int32_t grid_min = std::numeric_limits<std::int32_t>::min();
inline constexpr std::int32_t grid_max = std::numeric_limits<std::int32_t>::max();

/// The bounds of nothing: `united` with a box gives that box.
inline constexpr GridBox no_bounds{{grid_max, grid_max}, {grid_min, grid_min}};

inline Vector operator+(const Vector& a, const Vector& b) { return {a.x + b.x, a.y + b.y}; }
inline Vector operator-(const Vector& a, const Vector& b) { return {a.x - b.x, a.y - b.y}; }
inline Vector operator*(const Vector& v, std::int64_t n) { return {v.x * n, v.y * n}; }
inline WideBox operator+(const WideBox& box, const Vector& v) { return {box.min + v, box.max + v}; }

inline Vector widened(const GridPoint& p) { return {p.x, p.y}; }
inline WideBox widened(const GridBox& box) { return {widened(box.min), widened(box.max)}; }

/// For what is known to fit.
inline GridPoint narrowed(const Vector& v) {
  return {static_cast<std::int32_t>(v.x), static_cast<std::int32_t>(v.y)};
}
inline GridBox narrowed(const WideBox& box) { return {narrowed(box.min), narrowed(box.max)}; }

inline bool fits_grid(const Vector& v) { return widened(narrowed(v)) == v; }
inline bool fits_grid(const WideBox& box) { return fits_grid(box.min) && fits_grid(box.max); }

template <class T>
Point to_point(const BasicPoint<T>& p) {
  return {static_cast<double>(p.x), static_cast<double>(p.y)};
}

template <class T>
Box to_box(const BasicBox<T>& box) {
  return {to_point(box.min), to_point(box.max)};
}

/// Drops the fraction. NaN and what lies far off the grid become a value that is safe to add and off it too.
inline std::int64_t truncated(double value) {
  constexpr double far = 0x1p40;
  return static_cast<std::int64_t>(value > -far ? std::min(value, far) : -far);
}

/// The nearest grid line; halves go away from zero, as in KLayout.
inline std::int64_t rounded(double value) { return truncated(value > 0 ? value + 0.5 : value - 0.5); }
inline Vector rounded(const Point& p) { return {rounded(p.x), rounded(p.y)}; }

// What follows adds to the functions on `Box`.
using detail::contains;
using detail::is_empty;
using detail::meets;
using detail::united;

template <class T>
bool is_empty(const BasicBox<T>& box) {
  return box.min.x > box.max.x || box.min.y > box.max.y;
}

template <class T>
BasicBox<T> united(const BasicBox<T>& a, const BasicBox<T>& b) {
  return {{std::min(a.min.x, b.min.x), std::min(a.min.y, b.min.y)},
          {std::max(a.max.x, b.max.x), std::max(a.max.y, b.max.y)}};
}

/// The box with these opposite corners.
inline WideBox spanned(const Vector& a, const Vector& b) { return united(WideBox{a, a}, WideBox{b, b}); }

/// All sums of a point of each box.
inline WideBox swept(const WideBox& a, const WideBox& b) { return {a.min + b.min, a.max + b.max}; }

// The two tests below have no branches, since loops over unsorted boxes would mispredict them.

/// Also right for a window that lies between two grid lines, whose `min` is then one above its `max`.
template <class T>
bool meets(const BasicBox<T>& a, const BasicBox<T>& b) {
  return (a.min.x <= b.max.x) & (b.min.x <= a.max.x) & (a.min.y <= b.max.y) & (b.min.y <= a.max.y);
}

template <class T>
bool contains(const BasicBox<T>& outer, const BasicBox<T>& inner) {
  return (outer.min.x <= inner.min.x) & (inner.max.x <= outer.max.x) & (outer.min.y <= inner.min.y) &
         (inner.max.y <= outer.max.y);
}

}  // namespace mullion::detail::layout
