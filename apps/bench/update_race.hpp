// A run of inserts, erases and windows, and the dynamic R-trees that play it against Mullion.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "apps/bench/race.hpp"

namespace mullion::bench {

struct Script {
  struct Step {
    enum Kind : std::uint8_t { insert, erase, query } kind;
    std::uint32_t item;  ///< A position in `segments` or `windows`.
  };

  std::span<const Segment> segments;
  std::size_t preloaded = 0;  ///< So many are bulk loaded before the clock starts.
  std::vector<Box> windows = {};
  std::vector<Step> steps = {};
};

struct Outcome {
  double seconds = 0;
  std::uint64_t digest = 0;  ///< Of the positions of the hits.
};

/// `query(window)` returns the sum of the hits' positions.
template <class Insert, class Erase, class Query>
Outcome play(const Script& script, Insert insert, Erase erase, Query query) {
  Outcome outcome;
  outcome.seconds = seconds_of([&] {
    for (const auto [kind, item] : script.steps) {
      if (kind == Script::Step::insert) insert(item);
      if (kind == Script::Step::erase) erase(item);
      if (kind == Script::Step::query) outcome.digest = 31 * outcome.digest + query(script.windows[item]);
    }
  });
  return outcome;
}

/// Boost.Geometry's R-tree with its linear, quadratic and R* rules, and 16 entries a node.
std::vector<Outcome> play_boost_rtrees(const Script& script);

}  // namespace mullion::bench
