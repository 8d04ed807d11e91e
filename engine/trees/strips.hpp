// The fat leaves of the trees: an axis cut into strips that hold about equally many end points.
//
// Strip i is [cuts[i - 1], cuts[i]); the first and last are unbounded. The cuts are quantiles of a sample,
// so nothing is ever sorted by x. They stay doubles, which keeps every step through a tree exact.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>

#include <span>
#include <vector>

#include "engine/geometry/double_pair.hpp"
#include "engine/lists/float_frame.hpp"
#include "mullion/geometry.hpp"

namespace mullion::detail {

/// The next double above a finite one; std::nextafter is too slow for a query.
inline double successor(double value) {
  const auto bits = std::bit_cast<std::int64_t>(value + 0.0);  // Adding zero turns -0 into 0.
  return std::bit_cast<double>(bits < 0 ? bits - 1 : bits + 1);
}

inline double predecessor(double value) { return -successor(-value); }

/// Without branches on x, and eight ways at a time, since a small query spends its time waiting for each
/// step.
inline std::uint32_t strip_of(std::span<const double> cuts, double x) {
  constexpr std::size_t ways = 8;
  constexpr std::size_t counted = 16;
  if (cuts.size() < counted) {
    std::uint32_t strip = 0;
    for (const double cut : cuts) strip += static_cast<std::uint32_t>(x >= cut);
    return strip;
  }
  std::size_t first = 0;
  for (std::size_t size = cuts.size(); size > counted; size -= size / ways * (ways - 1)) {
    const std::size_t step = size / ways;
    std::size_t passed = 0;
    for (std::size_t i = 1; i < ways; ++i) passed += static_cast<std::size_t>(x >= cuts[first + step * i]);
    first += step * passed;
  }
  first = std::min(first, cuts.size() - counted);
  const DoublePair both{x, x};
  auto passed = load_pair(&cuts[first]) <= both;  // -1 for true.
  for (std::size_t i = 2; i < counted; i += 2) passed += load_pair(&cuts[first + i]) <= both;
  return static_cast<std::uint32_t>(first - passed[0] - passed[1]);
}

struct StripSpan {
  std::uint32_t first;
  std::uint32_t last;
};

inline StripSpan strips_of(std::span<const double> cuts, const Interval& x) {
  const std::uint32_t first = strip_of(cuts, x.low);
  if (first + 1 >= cuts.size() || x.high >= cuts[first + 1]) return {first, strip_of(cuts, x.high)};
  return {first, first + static_cast<std::uint32_t>(x.high >= cuts[first])};
}

/// Whether no double of the strip lies above `x`.
inline bool ends_by(std::span<const double> cuts, std::uint32_t strip, double x) {
  return strip < cuts.size() && cuts[strip] <= successor(x);
}

/// A fixed sample of the intervals, and the strips and the float axis that suit it.
class AxisSample {
 public:
  /// `interval` gives an empty one for an item to leave out.
  AxisSample(std::size_t count, const std::function<Interval(std::size_t)>& interval);

  /// An x that many ends share gets a strip to itself, which a window covers wholly or not at all.
  [[nodiscard]] std::vector<double> cuts() const;

  [[nodiscard]] FloatAxis float_axis() const;

  [[nodiscard]] const std::vector<Interval>& intervals() const { return intervals_; }

 private:
  std::size_t strips_;
  std::vector<Interval> intervals_;
  std::vector<double> ends_;  // Ascending.
};

}  // namespace mullion::detail
