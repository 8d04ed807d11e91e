// The C++ side of the Python race, which python_race.py runs.
//
// usage: mullion-batch-timer DATA_FOLDER SCRATCH_FOLDER
//
// It writes the roads to the file `segments`. Then, for each line of a window class and a number, it writes
// so many fresh windows to the file `windows`, and prints their batch's seconds as lists and as pairs, and
// its hits.

#include <fmt/core.h>

#include <fstream>
#include <iostream>
#include <map>
#include <numeric>

#include "apps/bench/race.hpp"
#include "apps/bench/windows.hpp"
#include "apps/bench/workloads.hpp"

namespace mullion::bench {
namespace {

void write(const std::filesystem::path& path, std::span<const std::byte> bytes) {
  std::ofstream file(path, std::ios::binary);
  file.write(reinterpret_cast<const char*>(bytes.data()), static_cast<std::streamsize>(bytes.size()));
  if (!file.flush()) throw Error("can't write " + path.string());
}

/// The seconds for what Python returns, into memory that is ready: the quicker of listing and counting first.
double seconds_for_pairs(const SegmentIndex& index, std::span<const Box> windows, std::size_t hits) {
  std::vector<std::int64_t> pairs(2 * hits, -1);
  const auto fill = [&](std::size_t start, std::size_t window, std::span<const std::uint32_t> ids) {
    std::fill_n(pairs.data() + start, ids.size(), static_cast<std::int64_t>(window));
    std::copy(ids.begin(), ids.end(), pairs.data() + hits + start);
  };
  const auto list_first = [&] {
    const std::vector<std::vector<std::uint32_t>> lists = index.query_batch(windows);
    for (std::size_t i = 0, start = 0; i < lists.size(); start += lists[i++].size()) fill(start, i, lists[i]);
  };
  const auto count_first = [&] {
    std::vector<std::size_t> starts = index.count_batch(windows);
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::size_t{0});
    index.query_batch(windows, [&](std::size_t i, auto ids) { fill(starts[i], i, ids); });
  };
  return std::min(seconds_of(list_first), seconds_of(count_first));
}

void time_batch(const SegmentIndex& index, std::span<const Box> windows, bool count_only) {
  std::vector<std::size_t> counts;
  std::vector<std::vector<std::uint32_t>> lists;
  const double seconds = count_only ? seconds_of([&] { counts = index.count_batch(windows); })
                                    : seconds_of([&] { lists = index.query_batch(windows); });
  std::size_t hits = std::reduce(counts.begin(), counts.end());
  for (const std::vector<std::uint32_t>& ids : lists) hits += ids.size();
  lists.clear();
  const double for_pairs = count_only ? seconds : seconds_for_pairs(index, windows, hits);
  std::cout << fmt::format("{} {} {}", seconds, for_pairs, hits) << std::endl;
}

void run(const std::filesystem::path& data, const std::filesystem::path& scratch) {
  const SegmentIndex index(load_workload("roads", data));
  write(scratch / "segments", std::as_bytes(index.segments()));
  std::map<std::string, std::pair<WindowSupply, bool>> supplies;
  for (const WindowClass& kind : window_classes())
    supplies.emplace(kind.name, std::pair(WindowSupply(index, kind), kind.count_only));
  std::cout << "ready" << std::endl;
  std::string name;
  for (std::size_t count = 0; std::cin >> name >> count;) {
    auto& [supply, count_only] = supplies.at(name);
    const std::vector<Box> windows = supply.next(count);
    write(scratch / "windows", std::as_bytes(std::span(windows)));
    time_batch(index, windows, count_only);
  }
}

}  // namespace
}  // namespace mullion::bench

int main(int argc, char** argv) {
  try {
    if (argc != 3) throw mullion::UsageError("expected the folder of the data and a scratch folder");
    mullion::bench::run(argv[1], argv[2]);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "mullion-batch-timer: " << error.what() << '\n';
    return 1;
  }
}
