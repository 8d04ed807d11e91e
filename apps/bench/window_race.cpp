#include <fmt/format.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <cstring>

#include "apps/bench/chart.hpp"
#include "apps/bench/peers.hpp"
#include "apps/bench/races.hpp"
#include "engine/kernels/targets.hpp"

namespace mullion::bench {
namespace {

Contender mullion_with(const SegmentIndex& index, std::string_view target) {
  Contender contender = mullion_index(index);
  contender.name += fmt::format(" ({})", target);
  contender.prepare = [target] { detail::use_vector_target(target); };
  return contender;
}

Contender mullion_in_batches(const SegmentIndex& index, std::string_view target) {
  Contender contender = mullion_with(index, target);
  contender.batch = [&index, one_thread = std::make_shared<tbb::task_arena>(1)](std::span<const Box> windows,
                                                                                bool count_only) {
    return one_thread->execute(
        [&] { return count_only ? index.count_batch(windows) : list_batch(index, windows); });
  };
  return contender;
}

/// The microseconds to copy `hits` ids from anywhere in an array of them all: no listing can be quicker.
double copy_floor(std::size_t hits, std::size_t segments) {
  constexpr int copies = 500;
  const std::vector<std::uint32_t> all(segments, 1);
  std::vector<std::uint32_t> ids(hits);
  std::mt19937_64 random(1);
  const auto copy = [&] {
    for (int i = 0; i < copies; ++i) {
      std::memcpy(ids.data(), &all[random() % (segments - hits)], hits * sizeof(std::uint32_t));
      asm volatile("" : : "r"(ids.data()) : "memory");  // Keeps the copy from being optimised away.
    }
  };
  return 1e6 * median({seconds_of(copy), seconds_of(copy), seconds_of(copy)}) / copies;
}

std::vector<double> race_workload(const std::string& name, const Settings& settings) {
  const std::vector<Segment> segments = load_workload(name, settings.data);
  const SegmentIndex index(segments);
  const auto targets = detail::vector_targets();
  std::vector<Contender> contenders{boost_rtree(segments), geos_strtree(segments),
                                    mullion_with(index, targets.front()),
                                    mullion_in_batches(index, targets.front())};
  const bool has_avx2 = std::find(targets.begin(), targets.end(), "avx2") != targets.end();
  if (has_avx2) contenders.push_back(mullion_with(index, "avx2"));

  std::vector<double> ratios;
  for (const WindowClass& kind : window_classes()) {
    WindowSupply windows(index, kind);
    const auto [time, hits] = race(contenders, windows, kind.count_only);
    const double peer = std::min(time[0], time[1]);
    const bool is_copy = !kind.count_only && hits > 10'000;
    ratios.push_back(peer / time[2]);
    fmt::print(
        "| {:8} | {:9} | {:6.0f} | {:7.2f} | {:7.2f} | {:7.2f} | {:5.1f}× | {:5.1f}× | {:>6} | {:>6} |\n",
        name, kind.name, hits, time[0], time[1], time[2], ratios.back(), peer / time[3],
        has_avx2 ? fmt::format("{:.1f}×", peer / time[4]) : "",
        is_copy ? fmt::format("{:.1f}", copy_floor(static_cast<std::size_t>(hits), segments.size())) : "");
  }
  detail::use_vector_target(targets.front());
  return ratios;
}

}  // namespace

void race_windows(const Settings& settings) {
  fmt::print(
      "Microseconds a window on one thread ({}). The ratio is to the faster peer. All answers are "
      "compared.\n\n"
      "| Workload | Window    | Mean k |   Boost |    GEOS | Mullion |  Ratio |  Batch |   AVX2 | memcpy |\n"
      "|----------|-----------|-------:|--------:|--------:|--------:|-------:|-------:|-------:|-------:|\n",
      detail::vector_targets().front());
  std::vector<ChartPanel> panels;
  for (const std::string& name : settings.workloads) panels.push_back({name, race_workload(name, settings)});
  if (!settings.chart.empty()) draw_chart(panels, settings.chart);
}

}  // namespace mullion::bench
