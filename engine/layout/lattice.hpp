// Which copies of a regular array lie in a region? Found by division, for axes at any angle.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "engine/layout/records.hpp"

namespace mullion::detail::layout {

/// Copies with consecutive numbers, evenly spaced along a line.
struct Run {
  std::uint64_t first_copy;
  std::int64_t size;
  Vector first_offset;
  Vector step;

  [[nodiscard]] Vector offset(std::int64_t i) const { return first_offset + step * i; }
};

/// The whole numbers from `first` to `last`.
struct Steps {
  std::int64_t first;
  std::int64_t last;

  /// Keeps each i for which low <= i * step <= high.
  template <class T>
  void keep(T step, T low, T high) {
    if (step < 0) return keep(-step, -high, -low);
    // Most bounds cut nothing off or everything, and need no division.
    if (first > last || high < first * step || low > last * step) {
      last = first - 1;
      return;
    }
    if (high < last * step) last = static_cast<std::int64_t>(high / step);
    if (low > first * step) first = static_cast<std::int64_t>((low + step - 1) / step);
  }

  /// Keeps each i for which i * step lies in the region.
  void keep(const Vector& step, const WideBox& region) {
    keep(step.x, region.min.x, region.max.x);
    keep(step.y, region.min.y, region.max.y);
  }
};

/// The points from which a step within `by` leads into the region.
inline WideBox reaching(const WideBox& region, const WideBox& by) {
  return {region.min - by.max, region.max - by.min};
}

/// Calls `visit` with the copies whose offsets lie in the region, in ascending order, until it returns false.
/// The sides of the lattice are within `max_array_side`.
template <class Visit>
bool for_each_run(const Repetition& lattice, const WideBox& region, const Visit& visit) {
  Vector along = widened(lattice.column_step);
  Vector across = widened(lattice.row_step);
  std::int64_t columns = lattice.columns;
  std::int64_t row_count = lattice.rows;
  if (columns == 1) {  // One long run is better than many of one copy, and is numbered alike.
    std::swap(along, across);
    std::swap(columns, row_count);
  }
  Steps rows{0, row_count - 1};
  rows.keep(across, reaching(region, spanned({0, 0}, along * (columns - 1))));
  if (along.x != 0 && along.y != 0) {
    // A slanted row must also pass between the region's corners.
    using Wide = __int128;
    const auto side = [&](const Vector& v) { return Wide{along.x} * v.y - Wide{along.y} * v.x; };
    const auto [low, high] =
        std::minmax({side(region.min), side(region.max), side({region.min.x, region.max.y}),
                     side({region.max.x, region.min.y})});
    rows.keep(side(across), low, high);
  }
  for (std::int64_t row = rows.first; row <= rows.last; ++row) {
    Steps in_row{0, columns - 1};
    in_row.keep(along, region + across * -row);
    if (in_row.first > in_row.last) continue;
    const Run run{static_cast<std::uint64_t>(row * columns + in_row.first), in_row.last - in_row.first + 1,
                  across * row + along * in_row.first, along};
    if (!visit(run)) return false;
  }
  return true;
}

}  // namespace mullion::detail::layout
