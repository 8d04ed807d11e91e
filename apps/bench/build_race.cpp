#include <fmt/format.h>
#include <malloc.h>
#include <oneapi/tbb/task_arena.h>
#include <sys/resource.h>

#include <cmath>
#include <fstream>

#include "apps/bench/peers.hpp"
#include "apps/bench/races.hpp"

namespace mullion::bench {
namespace {

constexpr int rounds = 5;
/// A virtual machine takes much longer over memory that it hasn't used lately, and so over the first builds.
constexpr int growth_rounds = 9;

/// A line of /proc/self/status, in bytes.
double status_bytes(const std::string& key) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(key)) return 1024 * std::stod(line.substr(key.size()));
  }
  throw Error("/proc/self/status has no " + key);
}

struct Footprint {
  double kept;
  double peak;
};

/// The resident memory that `build` adds.
template <class Build>
Footprint footprint_of(Build build) {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << 5;  // Resets the peak.
  const double before = status_bytes("VmRSS:");
  const auto built = build();
  const double peak = status_bytes("VmHWM:") - before;
  malloc_trim(0);
  return {status_bytes("VmRSS:") - before, peak};
}

/// Leaves out the time to free the result.
template <class Work>
double seconds_on(int threads, Work work) {
  decltype(work()) result;
  tbb::task_arena arena(threads);
  return arena.execute([&] { return seconds_of([&] { result = work(); }); });
}

struct Scaling {
  double one_thread;
  double two_threads;

  [[nodiscard]] double gain() const { return one_thread / two_threads; }
};

template <class Work>
Scaling scaling_of(Work work) {
  std::vector<double> one;
  std::vector<double> two;
  for (int round = 0; round < rounds; ++round) {
    one.push_back(seconds_on(1, work));
    two.push_back(seconds_on(2, work));
  }
  return {median(one), median(two)};
}

template <class Work>
double median_seconds(int threads, Work work) {
  return median({seconds_on(threads, work), seconds_on(threads, work), seconds_on(threads, work)});
}

void race_build(const std::string& name, const std::vector<Segment>& segments) {
  const auto count = static_cast<double>(segments.size());
  const auto build = [&] { return SegmentIndex(segments); };
  const auto build_geos = [&] { return geos_strtree(segments); };
  const Scaling ours = scaling_of(build);
  const double geos = median_seconds(1, build_geos);
  const double boost = median_seconds(1, [&] { return boost_rtree(segments); });
  const double geos_bytes = footprint_of(build_geos).kept / count + sizeof(Segment);
  const double peak = footprint_of(build).peak;

  const SegmentIndex index = build();
  const auto bytes = static_cast<double>(index.memory_bytes());
  const auto windows = WindowSupply(index, window_classes()[1]).next(50'000);
  fmt::print(
      "| {:8} | {:5.0f} | {:4.0f} | {:8.0f} | {:9.0f} | {:7.2f}× | {:4.2f}× | {:9.2f}× | {:10.2f}× | {:5.1f} "
      "| {:6.1f} | {:4.2f}× |\n",
      name, 1e3 * boost, 1e3 * geos, 1e3 * ours.one_thread, 1e3 * ours.two_threads, ours.two_threads / geos,
      ours.gain(), scaling_of([&] { return list_batch(index, windows); }).gain(),
      scaling_of([&] { return index.count_batch(windows); }).gain(), bytes / count, geos_bytes, peak / bytes);
}

/// Copies of the segments in a grid, five across.
std::vector<Segment> tiled(const std::vector<Segment>& segments, int copies) {
  Box extent = detail::empty_box;
  for (const Segment& segment : segments) extent = detail::united(extent, detail::bounds(segment));
  std::vector<Segment> all;
  all.reserve(segments.size() * copies);
  for (int copy = 0; copy < copies; ++copy) {
    const auto [row, column] = std::div(copy, 5);
    const Point shift{(extent.max.x - extent.min.x) * column, (extent.max.y - extent.min.y) * row};
    for (const auto& [a, b] : segments)
      all.push_back({{a.x + shift.x, a.y + shift.y}, {b.x + shift.x, b.y + shift.y}});
  }
  return all;
}

/// The processor time of all threads outside the kernel, which leaves out the supply of fresh pages.
double user_seconds() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec) + 1e-6 * static_cast<double>(usage.ru_utime.tv_usec);
}

struct BuildTimes {
  std::vector<double> elapsed;
  std::vector<double> computed;

  void add_build_of(const std::vector<Segment>& segments) {
    const double before = user_seconds();
    elapsed.push_back(seconds_on(2, [&] { return SegmentIndex(segments); }));
    computed.push_back(user_seconds() - before);
  }
};

/// Nanoseconds to build and bytes, a segment; then microseconds for each class of window.
std::vector<double> measure_size(const std::vector<Segment>& segments, const BuildTimes& times) {
  const auto count = static_cast<double>(segments.size());
  const SegmentIndex index(segments);
  std::vector<double> row{std::log2(count), 1e9 * median(times.elapsed) / count,
                          1e9 * median(times.computed) / count,
                          static_cast<double>(index.memory_bytes()) / count};
  const std::vector<Contender> alone{mullion_index(index)};
  for (const WindowClass& kind : window_classes()) {
    WindowSupply windows(index, kind);
    row.push_back(race(alone, windows, kind.count_only).microseconds.front());
  }
  return row;
}

}  // namespace

void race_builds(const Settings& settings) {
  fmt::print(
      "Milliseconds to build; what a second thread gains in a build and in batches of k≈1,000 windows; bytes "
      "a\n"
      "segment with the coordinates; and a build's peak memory over its result.\n\n"
      "| Workload | Boost | GEOS | 1 thread | 2 threads | vs. GEOS |  Gain | List batch | Count batch | "
      "Bytes | GEOS's |  Peak |\n"
      "|----------|------:|-----:|---------:|----------:|---------:|------:|-----------:|------------:|------"
      ":|-------:|------:|\n");
  for (const std::string& name : settings.workloads) race_build(name, load_workload(name, settings.data));
}

void race_growth(const Settings& settings) {
  if (!is_available("roads", settings.data)) return fmt::print("Skipped: it needs the roads.\n");
  const std::vector<Segment> roads = load_workload("roads", settings.data);
  const std::vector<Segment> tenfold = tiled(roads, 10);
  BuildTimes of_roads;
  BuildTimes of_tenfold;
  // In turn, so that a slow spell of the machine costs both alike.
  for (int round = 0; round < growth_rounds; ++round) {
    of_roads.add_build_of(roads);
    of_tenfold.add_build_of(tenfold);
  }
  const std::vector<double> small = measure_size(roads, of_roads);
  const std::vector<double> large = measure_size(tenfold, of_tenfold);
  std::vector<std::string> labels{"log₂ n", "Build on two threads, ns a segment",
                                  "Both threads outside the kernel, ns", "Bytes a segment"};
  for (const WindowClass& kind : window_classes()) labels.push_back(kind.name + ", µs a window");
  fmt::print("| {:35} |  Roads | Ten times | Growth |\n|{:-<37}|-------:|----------:|-------:|\n", "", "");
  for (std::size_t i = 0; i < labels.size(); ++i) {
    fmt::print("| {:35} | {:6.2f} | {:9.2f} | {:5.2f}× |\n", labels[i], small[i], large[i],
               large[i] / small[i]);
  }
}

}  // namespace mullion::bench
