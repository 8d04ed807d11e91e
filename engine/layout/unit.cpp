#include "engine/layout/unit.hpp"

#include <algorithm>
#include <cmath>

#include "engine/geometry/box.hpp"
#include "mullion/error.hpp"

namespace mullion::detail::layout {

Unit::Unit(double micrometres) {
  if (!(micrometres > 0.999e-9 && micrometres < 1.001e6)) {
    throw InputError("the database unit is not between 1e-9 and 1e6 micrometres");
  }
  while (micrometres * power_of_ten_ < 1e11) power_of_ten_ *= 10;
  digits_ = std::round(micrometres * power_of_ten_);
  while (power_of_ten_ > 1 && std::fmod(digits_, 10) == 0) {
    digits_ /= 10;
    power_of_ten_ /= 10;
  }
}

double Unit::to_steps(double micrometres) const {
  const double steps = micrometres * power_of_ten_ / digits_;
  // Halves and quarters of a step come out exact too, so that such a corner can lie on a slanted edge.
  constexpr double parts = 16;
  const double nearest = std::round(steps * parts) / parts;
  const double named = to_micrometres(nearest);
  if (named == micrometres) return nearest;
  // The division may have rounded onto or across that point.
  if (micrometres < named) return std::min(steps, std::nextafter(nearest, -infinity));
  return std::max(steps, std::nextafter(nearest, infinity));
}

}  // namespace mullion::detail::layout
