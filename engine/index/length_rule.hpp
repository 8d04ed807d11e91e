// Which extents along one axis are long? Those that span many strips, wherever the data is dense or sparse.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/trees/strips.hpp"

namespace mullion::detail {

struct LengthRule {
  std::uint64_t max_cuts;  ///< A short extent crosses at most this many cuts.
  double surely_short;     ///< No long extent is shorter, which spares most items the search.

  [[nodiscard]] bool is_long(std::span<const double> cuts, const Interval& x) const {
    if (x.high - x.low < surely_short) return false;
    const auto [first, last] = strips_of(cuts, x);
    return last - first > max_cuts;
  }

  /// The most generous rule under which the sample's items cross, on average, at most `budget` cuts as short
  /// ones. Short items are quicker to find, but each cut that one crosses costs space or a looser envelope.
  static LengthRule within_budget(std::span<const double> cuts, std::span<const Interval> sample,
                                  double budget);
};

}  // namespace mullion::detail
