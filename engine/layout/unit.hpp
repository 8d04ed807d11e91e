// Micrometres to grid steps and back, such that a decimal that names a grid point is that point exactly.
#pragma once

#include "mullion/geometry.hpp"

namespace mullion::detail::layout {

class Unit {
 public:
  /// Rounds the grid step to 12 digits, since files hold 0.001 as 0.0009999999999999998. Throws InputError
  /// unless it lies between 1e-9 and 1e6.
  explicit Unit(double micrometres);

  [[nodiscard]] double micrometres() const { return to_micrometres(1); }

  /// The double nearest to the decimal that `steps` grid steps make.
  [[nodiscard]] double to_micrometres(double steps) const {
    if (digits_ < 0x1p16) return steps * digits_ / power_of_ten_;  // The product is exact.
    return static_cast<double>(static_cast<long double>(steps) * digits_ / power_of_ten_);
  }

  [[nodiscard]] double to_square_micrometres(double square_steps) const {
    return square_steps * digits_ * digits_ / (power_of_ten_ * power_of_ten_);
  }

  /// A whole number only for the exact result of `to_micrometres`; nothing else is rounded onto the grid.
  [[nodiscard]] double to_steps(double micrometres) const;

  [[nodiscard]] Point to_micrometres(const Point& p) const {
    return {to_micrometres(p.x), to_micrometres(p.y)};
  }
  [[nodiscard]] Box to_micrometres(const Box& box) const {
    return {to_micrometres(box.min), to_micrometres(box.max)};
  }
  [[nodiscard]] Point to_steps(const Point& p) const { return {to_steps(p.x), to_steps(p.y)}; }
  [[nodiscard]] Box to_steps(const Box& box) const { return {to_steps(box.min), to_steps(box.max)}; }

 private:
  // The step is digits_ / power_of_ten_, both whole numbers.
  double digits_;
  double power_of_ten_ = 1;
};

}  // namespace mullion::detail::layout
