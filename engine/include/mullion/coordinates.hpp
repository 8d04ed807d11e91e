// A point in any dimension, as an argument.
#pragma once

#include <concepts>
#include <initializer_list>
#include <span>

namespace mullion {

/// Borrows a braced list, an array, a vector or a span of doubles for the length of a call. Don't keep one.
class Coordinates : public std::span<const double> {
 public:
  Coordinates(std::initializer_list<double> values)
      : std::span<const double>(values.begin(), values.size()) {}

  template <class Range>
  requires std::convertible_to<const Range&, std::span<const double>> Coordinates(const Range& values)
      : std::span<const double>(values) {}
};

}  // namespace mullion
