#include "engine/index/length_rule.hpp"

#include <algorithm>
#include <array>

#include "engine/geometry/box.hpp"

namespace mullion::detail {

LengthRule LengthRule::within_budget(std::span<const double> cuts, std::span<const Interval> sample,
                                     double budget) {
  // A constant limit bounds the short items that a query can look at in vain.
  constexpr std::uint32_t limit = 64;
  std::array<double, limit + 1> crossings{};
  for (const Interval& x : sample) {
    const auto [first, last] = strips_of(cuts, x);
    if (last - first <= limit) crossings[last - first] += last - first;
  }
  LengthRule rule{1, infinity};
  double left = budget * static_cast<double>(sample.size()) - crossings[1];
  while (rule.max_cuts < limit && crossings[rule.max_cuts + 1] <= left) left -= crossings[++rule.max_cuts];

  for (std::size_t i = 0; i + rule.max_cuts < cuts.size(); ++i) {
    rule.surely_short = std::min(rule.surely_short, cuts[i + rule.max_cuts] - cuts[i]);
  }
  return rule;
}

}  // namespace mullion::detail
