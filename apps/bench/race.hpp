// Times several indexes on the same windows, on one thread, and checks that they agree.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "apps/bench/windows.hpp"

namespace mullion::bench {

struct Contender {
  std::string name;
  /// Replaces the contents of the vector with the exact answer, in any order.
  std::function<void(const Box&, std::vector<std::uint32_t>&)> query;
  std::function<std::size_t(const Box&)> count;
  /// Called before each of its turns, if set.
  std::function<void()> prepare = {};
  /// If set, the timed rounds give it all windows at once. It answers them and returns each number of hits.
  std::function<std::vector<std::size_t>(std::span<const Box>, bool count_only)> batch = {};
};

inline Contender mullion_index(const SegmentIndex& index) {
  return {"Mullion",
          [&index](const Box& window, std::vector<std::uint32_t>& ids) { index.query(window, ids); },
          [&index](const Box& window) { return index.count(window); }};
}

/// Lists the hits of a batch, and keeps only their numbers.
inline std::vector<std::size_t> list_batch(const SegmentIndex& index, std::span<const Box> windows) {
  std::vector<std::size_t> sizes(windows.size());
  index.query_batch(windows, [&sizes](std::size_t window, auto ids) { sizes[window] = ids.size(); });
  return sizes;
}

struct RaceResult {
  std::vector<double> microseconds;  ///< A window, for each contender: the median of several rounds.
  double mean_hits;
};

/// Throws Error if any two answers differ.
RaceResult race(std::span<const Contender> contenders, WindowSupply& windows, bool count_only);

template <class Work>
double seconds_of(Work&& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double median(std::vector<double> values);

}  // namespace mullion::bench
