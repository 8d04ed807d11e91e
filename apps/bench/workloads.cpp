#include "apps/bench/workloads.hpp"

#include <algorithm>
#include <cmath>

#include <numbers>

#include "io/library/open.hpp"

namespace mullion::bench {
namespace {

std::vector<Segment> wires() {
  constexpr double side = 4'000'000;
  constexpr double pitch = 200;
  std::mt19937_64 random(1);
  std::vector<Segment> segments(2'000'000);
  bool horizontal = false;
  for (Segment& segment : segments) {
    const double length = std::min(2000 / (1 - unit_random(random)), side / 2);
    const double from = unit_random(random) * (side - length);
    const double track = pitch * std::floor(unit_random(random) * side / pitch);
    horizontal = !horizontal;
    segment = horizontal ? Segment{{from, track}, {from + length, track}}
                         : Segment{{track, from}, {track, from + length}};
  }
  return segments;
}

std::vector<Segment> crossing() {
  std::mt19937_64 random(2);
  std::vector<Segment> segments(500'000);
  for (Segment& segment : segments) {
    const Point from{unit_random(random), unit_random(random)};
    const double direction = 2 * std::numbers::pi * unit_random(random);
    const double length = 0.2 * unit_random(random);
    segment = {from, {from.x + length * std::cos(direction), from.y + length * std::sin(direction)}};
  }
  return segments;
}

}  // namespace

const std::vector<std::string>& workload_names() {
  static const std::vector<std::string> names{"roads", "chip", "wires", "crossing"};
  return names;
}

std::vector<std::string> workload_files(const std::string& name, const std::filesystem::path& data) {
  std::vector<std::string> files;
  if (name == "roads") {
    std::error_code missing;
    for (const auto& entry : std::filesystem::directory_iterator(data / "roads/north-dakota", missing)) {
      if (entry.path().extension() == ".zip") files.push_back(entry.path());
    }
    std::sort(files.begin(), files.end());
  } else if (name == "chip") {
    const auto file = data / "layouts/oas/tt_um_kianV_rv32ima_uLinux_SoC.oas";
    if (std::filesystem::exists(file)) files.push_back(file);
  }
  return files;
}

bool is_available(const std::string& name, const std::filesystem::path& data) {
  return name == "wires" || name == "crossing" || !workload_files(name, data).empty();
}

std::vector<Segment> load_workload(const std::string& name, const std::filesystem::path& data) {
  if (name == "wires") return wires();
  if (name == "crossing") return crossing();

  detail::Reporter quiet;
  QueryOptions options;
  options.segments = true;
  options.expected_windows = 1;
  if (name == "chip") options.layers = {"68/20", "69/20", "70/20", "71/20"};
  const auto source = detail::open_source(workload_files(name, data), {}, quiet);
  const auto selection = source->select(options);
  std::vector<Segment> segments;
  selection->visit(selection->extent(), [&segments](const detail::Hit& hit) {
    segments.push_back({hit.shape.points[0], hit.shape.points[1]});
    return true;
  });
  return segments;
}

}  // namespace mullion::bench
