#include "apps/bench/update_race.hpp"

#include <fmt/format.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <numeric>

#include "apps/bench/races.hpp"
#include "mullion/dynamic_segment_index.hpp"

namespace mullion::bench {
namespace {

struct Mix {
  std::string_view name;
  bool preloaded;
  int percent_inserts;
  int percent_erases;
};

constexpr std::array mixes{Mix{"grow", false, 70, 20}, Mix{"edit", true, 45, 45}, Mix{"half", true, 25, 25},
                           Mix{"read", true, 5, 5}};

/// `live` segments are there at the start, or else about as many at the end. A run with many updates replaces
/// all of them, so that it pays for the largest rebuilds too.
Script write_script(std::span<const Segment> segments, std::size_t live, const Mix& mix) {
  Script script{segments, mix.preloaded ? live : 0};
  std::vector<std::uint32_t> present(script.preloaded);
  std::iota(present.begin(), present.end(), 0U);
  auto next = static_cast<std::uint32_t>(script.preloaded);
  std::uint32_t queries = 0;
  std::mt19937_64 random(6);
  while (script.steps.size() < (mix.preloaded ? 4 : 2) * live) {
    const auto draw = static_cast<int>(random() % 100);
    if (draw < mix.percent_inserts || present.empty()) {
      script.steps.push_back({Script::Step::insert, next});
      present.push_back(next++);
    } else if (draw < mix.percent_inserts + mix.percent_erases) {
      std::swap(present[random() % present.size()], present.back());
      script.steps.push_back({Script::Step::erase, present.back()});
      present.pop_back();
    } else {
      script.steps.push_back({Script::Step::query, queries++});
    }
  }
  const SegmentIndex typical(segments.first(live));
  script.windows = WindowSupply(typical, window_classes().front()).next(queries);
  return script;
}

/// The tables between the script's positions and the index's ids are on the clock too.
Outcome play_mullion(const Script& script) {
  DynamicSegmentIndex index(script.segments.first(script.preloaded));
  std::vector<std::uint32_t> id_of(script.segments.size());
  std::iota(id_of.begin(), id_of.end(), 0U);
  std::vector<std::uint32_t> position_of = id_of;
  std::vector<std::uint32_t> ids;
  return play(
      script,
      [&](std::uint32_t position) {
        id_of[position] = index.insert(script.segments[position]);
        position_of[id_of[position]] = position;
      },
      [&](std::uint32_t position) { index.erase(id_of[position]); },
      [&](const Box& window) {
        index.query(window, ids);
        std::uint64_t sum = 0;
        for (const std::uint32_t id : ids) sum += position_of[id];
        return sum;
      });
}

}  // namespace

void race_updates(const Settings& settings) {
  fmt::print(
      "Microseconds a step on one thread. The ratio is to the fastest of Boost's rules. All answers are "
      "compared.\n\n"
      "| Workload | n | Mix | Insert, erase, query (%) | Linear | Quadratic | R* | Mullion | Ratio |\n"
      "|---|--:|---|---|--:|--:|--:|--:|--:|\n");
  for (const std::string& name : settings.workloads) {
    std::vector<Segment> segments = load_workload(name, settings.data);
    std::mt19937_64 random(7);
    for (std::size_t i = segments.size(); i > 1; --i) std::swap(segments[i - 1], segments[random() % i]);
    const std::size_t live = segments.size() / 10;
    for (const Mix& mix : mixes) {
      const Script script = write_script(segments, live, mix);
      const Outcome ours = tbb::task_arena(1).execute([&] { return play_mullion(script); });
      const double to_microseconds = 1e6 / static_cast<double>(script.steps.size());
      std::vector<double> peers;
      for (const Outcome& peer : play_boost_rtrees(script)) {
        if (peer.digest != ours.digest) throw Error("Boost and Mullion disagree");
        peers.push_back(peer.seconds * to_microseconds);
      }
      const double time = ours.seconds * to_microseconds;
      fmt::print("| {} | {} | {} | {}, {}, {} | {:.2f} | {:.2f} | {:.1f}× |\n", name, live, mix.name,
                 mix.percent_inserts, mix.percent_erases, 100 - mix.percent_inserts - mix.percent_erases,
                 fmt::join(peers, " | "), time, *std::min_element(peers.begin(), peers.end()) / time);
    }
  }
}

}  // namespace mullion::bench
