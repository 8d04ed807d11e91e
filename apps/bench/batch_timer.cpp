// The C++ side of the Python race, which python_race.py runs.
//
// usage: mullion-batch-timer DATA_FOLDER SCRATCH_FOLDER
//
// It writes the roads to the file `segments`. Then, for each line of a window class and a number, it writes
// so many fresh windows to the file `windows`, and prints the seconds and the hits of their batch.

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

void time_batch(const SegmentIndex& index, std::span<const Box> windows, bool count_only) {
  std::vector<std::size_t> counts;
  std::vector<std::vector<std::uint32_t>> lists;
  const double seconds = count_only ? seconds_of([&] { counts = index.count_batch(windows); })
                                    : seconds_of([&] { lists = index.query_batch(windows); });
  for (const std::vector<std::uint32_t>& ids : lists) counts.push_back(ids.size());
  std::cout << fmt::format("{} {}", seconds, std::reduce(counts.begin(), counts.end())) << std::endl;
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
