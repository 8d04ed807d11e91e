// The in-process races of the benchmark. bench.sh is the entry that users see.

#include <fmt/format.h>

#include <algorithm>
#include <boost/program_options.hpp>
#include <cstdio>
#include <map>

#include "apps/bench/races.hpp"
#include "mullion/error.hpp"

namespace mullion::bench {
namespace {

namespace po = boost::program_options;

const std::map<std::string, void (*)(const Settings&)> races{
    {"builds", race_builds},     {"features", race_features},     {"growth", race_growth},
    {"middles", race_middles},   {"neighbours", race_neighbours}, {"points", race_points},
    {"polygons", race_polygons}, {"nearest", race_nearest},       {"updates", race_updates},
    {"windows", race_windows},
};

void run(int argc, char** argv) {
  std::string race;
  std::string data;
  std::vector<std::string> asked;
  Settings settings;
  po::options_description options;
  options.add_options()("race", po::value(&race)->required())("data", po::value(&data)->required())(
      "workload", po::value(&asked))("chart", po::value(&settings.chart))("point-chart",
                                                                          po::value(&settings.point_chart));
  po::variables_map values;
  po::store(po::command_line_parser(argc, argv)
                .options(options)
                .positional(po::positional_options_description().add("race", 1))
                .run(),
            values);
  po::notify(values);

  settings.data = data;
  const auto& known = workload_names();
  for (const std::string& name : asked.empty() ? known : asked) {
    if (std::find(known.begin(), known.end(), name) == known.end())
      throw UsageError("no workload is named " + name);
    if (is_available(name, settings.data)) {
      settings.workloads.push_back(name);
    } else {
      fmt::print("Skipped {}: its files are not in {}; see datasets/README.md.\n", name, data);
    }
  }
  if (!races.contains(race)) throw UsageError("no race is named " + race);
  races.at(race)(settings);
}

}  // namespace
}  // namespace mullion::bench

int main(int argc, char** argv) {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  try {
    mullion::bench::run(argc, argv);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "mullion-bench: %s\n", error.what());
    return 1;
  }
}
