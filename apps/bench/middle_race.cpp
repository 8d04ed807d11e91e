// What an interval tree trades by keeping priority search trees in the place of range trees.

#include <fmt/format.h>

#include <optional>

#include "apps/bench/races.hpp"
#include "apps/bench/turns.hpp"
#include "mullion/horizontal_segment_index.hpp"

namespace mullion::bench {
namespace {

using Index = HorizontalSegmentIndex;

constexpr std::size_t wire_count = 2'000'000;

/// A vertical line meets a third of the wires on average.
auto probes(const Index& index, double hits, int count, bool count_only) {
  return [=, ids = std::vector<std::uint32_t>()](int round) mutable {
    const double height = 3 * hits / wire_count;
    std::mt19937_64 random(round);
    std::uint64_t found = 0;
    for (int i = 0; i < count; ++i) {
      const double x = unit_random(random);
      const double y = unit_random(random) * (1 - height);
      if (!count_only) index.query(x, {y, y + height}, ids);
      found += count_only ? index.count(x, {y, y + height}) : ids.size();
    }
    return found;
  };
}

void print_row(std::string_view name, double range_trees, double priority_trees) {
  fmt::print("| {} | {:.2f} | {:.2f} |\n", name, range_trees, priority_trees);
}

}  // namespace

void race_middles(const Settings& /*settings*/) {
  std::mt19937_64 random(8);
  std::vector<Segment> wires(wire_count);
  for (Segment& wire : wires) {
    const double y = unit_random(random);
    wire = {{unit_random(random), y}, {unit_random(random), y}};
  }
  fmt::print("{} long horizontal wires, and vertical probes on one thread.\n\n", wire_count);
  fmt::print("| | Range trees | Priority search trees |\n|---|--:|--:|\n");
  std::optional<Index> ranges;
  std::optional<Index> priorities;
  print_row("Seconds to build", seconds_of([&] { ranges.emplace(wires); }),
            seconds_of([&] { priorities.emplace(wires, Index::Middle::priority_search_tree); }));
  print_row("Bytes a segment", static_cast<double>(ranges->memory_bytes()) / wire_count,
            static_cast<double>(priorities->memory_bytes()) / wire_count);
  for (const WindowClass& kind : window_classes()) {
    if (kind.aspect != 1) continue;
    const auto count = static_cast<int>(2e7 / (kind.mean_hits + 500));
    std::vector<Turn> turns;
    for (const Index* index : {&*ranges, &*priorities})
      turns.emplace_back(probes(*index, kind.mean_hits, count, kind.count_only));
    const auto seconds = take_turns(turns, 5);
    print_row("Microseconds, " + kind.name, 1e6 * seconds[0] / count, 1e6 * seconds[1] / count);
  }
}

}  // namespace mullion::bench
