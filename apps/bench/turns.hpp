// Times any kind of work by several contenders in turn, and checks that they agree.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "apps/bench/race.hpp"

namespace mullion::bench {

/// Does a round's work, and returns a digest of the answers.
using Turn = std::function<std::uint64_t(int round)>;

/// The median seconds of each, after a round to warm up. Throws Error if two digests of a round differ.
inline std::vector<double> take_turns(std::span<const Turn> turns, int rounds) {
  std::vector<std::vector<double>> times(turns.size());
  for (int round = 0; round <= rounds; ++round) {
    std::vector<std::uint64_t> digests(turns.size());
    for (std::size_t i = 0; i < turns.size(); ++i) {
      const double seconds = seconds_of([&] { digests[i] = turns[i](round); });
      if (round != 0) times[i].push_back(seconds);
      if (digests[i] != digests.front()) throw Error("the contenders disagree");
    }
  }
  std::vector<double> medians(turns.size());
  std::transform(times.begin(), times.end(), medians.begin(), median);
  return medians;
}

}  // namespace mullion::bench
