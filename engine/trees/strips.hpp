// The fat leaves of the trees: an axis cut into strips that hold about equally many end points.
//
// Strip i is [cuts[i - 1], cuts[i]); the first and last are unbounded. The cuts are quantiles of a sample,
// so nothing is ever sorted by x. They stay doubles, which keeps every step through a tree exact.
#pragma once

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "engine/lists/float_frame.hpp"
#include "mullion/geometry.hpp"

namespace mullion::detail {

/// The next double above a finite one; std::nextafter is too slow for a query.
inline double successor(double value) {
  const auto bits = std::bit_cast<std::int64_t>(value + 0.0);  // Adding zero turns -0 into 0.
  return std::bit_cast<double>(bits < 0 ? bits - 1 : bits + 1);
}

inline double predecessor(double value) { return -successor(-value); }

inline std::uint32_t strip_of(std::span<const double> cuts, double x) {
  if (cuts.empty()) return 0;
  // Integers compare in half the time. Under this mask any double's bits compare with x's as its value does.
  const auto bits = std::bit_cast<std::int64_t>(x + 0.0);
  const std::int64_t mask = (bits >> 63) & std::numeric_limits<std::int64_t>::max();
  const auto is_at_or_left = [&](const double& cut) {
    return (std::bit_cast<std::int64_t>(cut) ^ mask) <= (bits ^ mask);
  };
  // Without branches: a mispredicted one costs as much as the whole search.
  const double* base = cuts.data();
  for (std::size_t size = cuts.size(); size > 1; size -= size / 2) {
    const double* const middle = base + size / 2;
    base = is_at_or_left(*middle) ? middle : base;
  }
  return static_cast<std::uint32_t>(base - cuts.data()) + static_cast<std::uint32_t>(is_at_or_left(*base));
}

struct StripSpan {
  std::uint32_t first;
  std::uint32_t last;
};

inline StripSpan strips_of(std::span<const double> cuts, const Interval& x) {
  const std::uint32_t first = strip_of(cuts, x.low);
  return {first, first == cuts.size() || x.high < cuts[first] ? first : strip_of(cuts, x.high)};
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
