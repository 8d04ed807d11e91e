// The segment sets of the benchmark. docs/performance.md describes them.
#pragma once

#include <filesystem>
#include <random>
#include <string>
#include <vector>

#include "mullion/geometry.hpp"

namespace mullion::bench {

/// What the command line asks of every race.
struct Settings {
  std::filesystem::path data;          ///< The folder of real maps and layouts.
  std::vector<std::string> workloads;  ///< Those that are asked for and whose data is there.
  std::string chart;                   ///< Where to draw the window race, if anywhere.
  std::string point_chart;             ///< The same for the point race.
};

/// Uniform in [0, 1), and the same with any standard library.
inline double unit_random(std::mt19937_64& random) { return static_cast<double>(random() >> 11) * 0x1p-53; }

const std::vector<std::string>& workload_names();

/// The files that a workload is read from: none if it is generated, or if they are missing.
std::vector<std::string> workload_files(const std::string& name, const std::filesystem::path& data);

bool is_available(const std::string& name, const std::filesystem::path& data);

std::vector<Segment> load_workload(const std::string& name, const std::filesystem::path& data);

}  // namespace mullion::bench
