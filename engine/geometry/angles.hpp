#pragma once

#include <numbers>

namespace mullion::detail {

inline constexpr double radians_per_degree = std::numbers::pi / 180;

}  // namespace mullion::detail
