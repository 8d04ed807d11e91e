// The classic comparison: a scan, a k-d tree and a range tree, on uniform points and centred windows.

#include <fmt/format.h>

#include <algorithm>

#include "apps/bench/chart.hpp"
#include "apps/bench/races.hpp"
#include "apps/bench/turns.hpp"
#include "mullion/kd_tree.hpp"
#include "mullion/range_tree.hpp"

namespace mullion::bench {
namespace {

constexpr std::size_t point_count = 1'300'000;
constexpr int repeats = 20;

using Ids = std::vector<std::uint32_t>;

/// As quick as a scan gets: no branches, and room for all ids made beforehand.
std::size_t scan(std::span<const double> points, double low, double high, Ids& room) {
  std::size_t count = 0;
  for (std::uint32_t id = 0; id < room.size(); ++id) {
    const double x = points[std::size_t{2} * id];
    const double y = points[std::size_t{2} * id + 1];
    room[count] = id;
    count += static_cast<unsigned>(low <= x) & static_cast<unsigned>(x <= high) &
             static_cast<unsigned>(low <= y) & static_cast<unsigned>(y <= high);
  }
  return count;
}

template <class Answer>
Turn repeated(Answer answer) {
  return [answer](int /*round*/) {
    std::uint64_t hits = 0;
    for (int i = 0; i < repeats; ++i) hits += answer();
    return hits;
  };
}

LinePanel race_times(std::span<const double> points) {
  const KdTree kd(2, points);
  const RangeTree range(2, points, std::vector<double>(point_count, 1));
  LinePanel panel{"Microseconds to list a centred window's points",
                  "Side of the window (%)",
                  {},
                  {{"Scan"}, {"k-d tree"}, {"Range tree"}},
                  true};
  fmt::print(
      "| Side | Hits | Scan | k-d tree | Range tree | k-d count | Range count | Range sum "
      "|\n|--:|--:|--:|--:|--:|--:|--:|--:|\n");
  Ids room(point_count);
  Ids ids;
  for (int percent = 5; percent <= 100; percent += 5) {
    const double low = 0.5 - percent / 200.0;
    const double high = 0.5 + percent / 200.0;
    const std::array min{low, low};
    const std::array max{high, high};
    const std::size_t hits = scan(points, low, high, room);
    const auto listing = [&](const auto& tree) {
      tree.query(min, max, ids);
      std::sort(ids.begin(), ids.end());
      if (ids.size() != hits || !std::equal(ids.begin(), ids.end(), room.begin()))
        throw Error("a tree and the scan disagree");
      return repeated([&] {
        tree.query(min, max, ids);
        return ids.size();
      });
    };
    const std::array turns{repeated([&] { return scan(points, low, high, room); }),
                           listing(kd),
                           listing(range),
                           repeated([&] { return kd.count(min, max); }),
                           repeated([&] { return range.count(min, max); }),
                           repeated([&] { return static_cast<std::size_t>(range.sum(min, max)); })};
    std::vector<double> times = take_turns(turns, 7);
    for (double& time : times) time *= 1e6 / repeats;
    fmt::print("| {}% | {} | {:.1f} |\n", percent, hits, fmt::join(times, " | "));
    panel.x.push_back(percent);
    for (std::size_t i = 0; i < panel.lines.size(); ++i) panel.lines[i].y.push_back(times[i]);
  }
  return panel;
}

LinePanel race_memory(std::span<const double> points) {
  LinePanel panel{"Megabytes, the points included",
                  "Thousands of points",
                  {},
                  {{"Scan"}, {"k-d tree"}, {"Range tree"}},
                  false};
  for (std::size_t count = 100'000; count <= point_count; count += 100'000) {
    const auto some = points.first(2 * count);
    const std::array bytes{some.size_bytes(), KdTree(2, some).memory_bytes(),
                           RangeTree(2, some).memory_bytes()};
    panel.x.push_back(static_cast<double>(count) / 1000);
    for (std::size_t i = 0; i < bytes.size(); ++i)
      panel.lines[i].y.push_back(static_cast<double>(bytes[i]) / 1e6);
  }
  const RangeTree weighted(2, points, std::vector<double>(point_count, 1));
  fmt::print("\nMegabytes: scan {:.0f}, k-d tree {:.0f}, range tree {:.0f}, or {:.0f} with weights.\n",
             panel.lines[0].y.back(), panel.lines[1].y.back(), panel.lines[2].y.back(),
             static_cast<double>(weighted.memory_bytes()) / 1e6);
  fmt::print("Seconds to build: k-d tree {:.2f}, range tree {:.2f}.\n",
             seconds_of([&] { return KdTree(2, points); }), seconds_of([&] { return RangeTree(2, points); }));
  return panel;
}

}  // namespace

void race_points(const Settings& settings) {
  std::mt19937_64 random(3);
  std::vector<double> points(2 * point_count);
  for (double& coordinate : points) coordinate = unit_random(random);
  fmt::print("Microseconds a window among {} points, on one thread. All answers are compared.\n\n",
             point_count);
  const std::array panels{race_times(points), race_memory(points)};
  if (!settings.point_chart.empty()) draw_lines(panels, settings.point_chart);
}

}  // namespace mullion::bench
