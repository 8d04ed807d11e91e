// An input is tried as each kind of text that names places: windows, points, tiles and polygons.

#include "io/windows/windows.hpp"

#include "io/text/encoding.hpp"
#include "io/tiles/tile_list.hpp"
#include "io/windows/hints.hpp"
#include "tests/fuzz/harness.hpp"

namespace mullion::detail::fuzz {
namespace {

void check(const Windows& windows) {
  require(windows.names.empty() || windows.names.size() == windows.boxes.size(),
          "all windows or none have names");
  for (const std::string& name : windows.names) require(is_utf8(name), "a name is UTF-8");
  for (const auto& [min, max] : windows.boxes)
    require(is_finite(min) && is_finite(max) && min.y <= max.y, "a window is finite and upright");
  hint_for_miss(windows, {{0, 0}, {1, 2}}, true);
}

}  // namespace

void try_input(std::string_view input) {
  const MemoryFile file(input);
  attempt([&] { check(parse_window(input)); });
  attempt([&] { check(parse_point(input)); });
  attempt([&] { check(read_windows(file.path(), silence())); });
  attempt([&] { check(read_points(file.path(), silence())); });
  attempt([&] { read_tile_list(file.path(), std::nullopt); });
  // The other formats of a polygon's file are GDAL's, or have a fuzzer of their own.
  if (detect_format(input) == Format::text) check(read_polygon_window(file.path(), silence()));
}

}  // namespace mullion::detail::fuzz
