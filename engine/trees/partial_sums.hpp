// Sums of ranges of fixed terms in O(log n), from a 16-way tree of subtotals.
//
// Differences of prefix sums would be quicker, but one large term outside a range would wipe out the small
// ones within it. Here only a range's own terms are ever added.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace mullion::detail {

class PartialSums {
 public:
  static constexpr std::size_t fan_out = 16;

  PartialSums() = default;

  explicit PartialSums(std::vector<double> terms) {
    levels_.push_back(std::move(terms));
    while (levels_.back().size() >= fan_out) {
      std::vector<double> totals(levels_.back().size() / fan_out);
      for (std::size_t i = 0; i < totals.size(); ++i)
        totals[i] = add(levels_.back(), i * fan_out, (i + 1) * fan_out);
      levels_.push_back(std::move(totals));
    }
  }

  /// The sum of the terms [begin, end).
  [[nodiscard]] double sum(std::size_t begin, std::size_t end) const {
    double sum = 0;
    for (std::size_t level = 0; begin < end; ++level) {
      const auto [first, last] = whole_groups(begin, end);
      sum += add(levels_[level], begin, first) + add(levels_[level], last, end);
      begin = first / fan_out;
      end = last / fan_out;
    }
    return sum;
  }

  /// The part of [begin, end) that consists of whole groups of `fan_out`. It may be empty.
  static std::pair<std::size_t, std::size_t> whole_groups(std::size_t begin, std::size_t end) {
    const std::size_t first = std::min((begin + fan_out - 1) / fan_out * fan_out, end);
    return {first, std::max(first, end / fan_out * fan_out)};
  }

  [[nodiscard]] std::size_t memory_bytes() const {
    std::size_t bytes = 0;
    for (const auto& level : levels_) bytes += std::span(level).size_bytes();
    return bytes;
  }

 private:
  static double add(const std::vector<double>& terms, std::size_t begin, std::size_t end) {
    return std::accumulate(terms.data() + begin, terms.data() + end, 0.0);
  }

  std::vector<std::vector<double>> levels_;
};

inline double sum_of(std::span<const double> weights, std::span<const std::uint32_t> ids) {
  return std::accumulate(ids.begin(), ids.end(), 0.0,
                         [weights](double sum, std::uint32_t id) { return sum + weights[id]; });
}

}  // namespace mullion::detail
