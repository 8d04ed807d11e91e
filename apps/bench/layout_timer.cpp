// Mullion's side of the race on layouts, which layout_race.py runs.
//
// usage: mullion-layout-timer LAYOUT < WINDOWS
//
// Each line of WINDOWS is four grid coordinates. It prints the microseconds a window for listing and for
// counting on one thread, and the number of hits.

#include <fmt/core.h>

#include <algorithm>
#include <iostream>
#include <vector>

#include "apps/bench/race.hpp"
#include "engine/layout/query.hpp"
#include "io/files/input_file.hpp"
#include "io/layout/read_layout.hpp"

namespace mullion::bench {
namespace {

using namespace detail::layout;

/// Every hit's layer and vertices in the top cell's coordinates, as a caller would keep them.
struct Hits {
  std::vector<std::pair<LayerId, std::size_t>> layers_and_ends;
  std::vector<Point> vertices;
};

/// KLayout too goes over the same windows several times, and its best counts.
template <class Work>
double best_of_two(const Work& work) {
  return std::min(seconds_of(work), seconds_of(work));
}

void run(const std::string& path) {
  detail::Reporter silent;
  const detail::Blob content = detail::read_file(path);
  const LayoutIndex index(read_layout(path, content, content.bytes().size(),
                                      detail::detect_format(as_text(content)), {}, silent));
  const LayoutQuery query(index, {.top = index.top_cells().front()});
  std::vector<Box> windows;
  for (Box w{}; std::cin >> w.min.x >> w.min.y >> w.max.x >> w.max.y;) windows.push_back(w);

  Hits hits;
  std::vector<Point> ring;
  std::uint64_t listed = 0;
  std::uint64_t counted = 0;
  const double counting = best_of_two([&] {
    counted = 0;
    for (const Box& window : windows) counted += query.count(window);
  });
  const double listing = best_of_two([&] {
    listed = 0;
    for (const Box& window : windows) {
      hits.layers_and_ends.clear();
      hits.vertices.clear();
      query.visit(window, [&](const PlacedShape& hit) {
        place(index.layout(), hit, ring);
        hits.vertices.insert(hits.vertices.end(), ring.begin(), ring.end());
        hits.layers_and_ends.emplace_back(hit.shape.layer, hits.vertices.size());
        return true;
      });
      listed += hits.layers_and_ends.size();
    }
  });
  if (listed != counted) throw Error("listing and counting disagree");
  const double scale = 1e6 / static_cast<double>(windows.size());
  fmt::print("{} {} {}\n", listing * scale, counting * scale, listed);
}

}  // namespace
}  // namespace mullion::bench

int main(int argc, char** argv) {
  try {
    mullion::bench::run(argc == 2 ? argv[1] : "");
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "mullion-layout-timer: " << error.what() << '\n';
    return 1;
  }
}
