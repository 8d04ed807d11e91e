#include "io/windows/hints.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/geometry/box_moves.hpp"
#include "io/maps/antimeridian.hpp"
#include "io/maps/crs.hpp"

namespace mullion::detail {

bool any_meets(const Windows& windows, const Box& box) {
  return std::ranges::any_of(windows.boxes, [&](const Box& window) {
    return std::ranges::any_of(WindowParts(window), [&](const Box& part) { return meets(part, box); });
  });
}

std::string subject_of(const Windows& windows) {
  const std::string_view noun = windows.are_points ? "point" : "window";
  return windows.boxes.size() == 1 ? fmt::format("the {} lies", noun) : fmt::format("all {}s lie", noun);
}

std::string swap_remark(bool geographic) {
  return geographic ? "; latitude and longitude look swapped: longitude comes first"
                    : "; x and y look swapped";
}

std::optional<std::string> hint_for_miss(const Windows& windows, const Box& extent, bool geographic) {
  if (windows.boxes.empty() || is_empty(extent) || any_meets(windows, extent)) return std::nullopt;
  return fmt::format("{} outside the data's extent, {},{},{},{}{}", subject_of(windows), extent.min.x,
                     extent.min.y, extent.max.x, extent.max.y,
                     any_meets(windows, transposed(extent)) ? swap_remark(geographic) : "");
}

std::optional<std::string> hint_for_swap(const Windows& windows, const Box& extent, bool geographic) {
  return any_meets(windows, transposed(extent)) ? hint_for_miss(windows, extent, geographic) : std::nullopt;
}

std::optional<std::string> hint_for_units(const Windows& windows, const Box& extent, const Crs& crs) {
  if (!is_known(crs) || any_meets(windows, transposed(extent))) return std::nullopt;
  const auto fits_degrees = [](const Box& box) { return contains(Box{{-360, -180}, {360, 180}}, box); };
  if (std::ranges::all_of(windows.boxes, fits_degrees) == crs.geographic) return std::nullopt;
  return fmt::format("the source is in {}; {}", crs.name,
                     crs.geographic ? "--bbox-crs names another CRS for the windows"
                                    : "for windows in degrees, add --bbox-crs EPSG:4326");
}

std::optional<std::string> hint_for_turn(const Windows& windows, const Box& extent) {
  // Maps of the world overshoot by a rounding error.
  const auto runs_on = [](const Box& box) { return box.min.x < -180.001 || box.max.x > 180.001; };
  for (const Box& window : windows.boxes) {
    for (const double east : {-360, 360}) {
      const Box part = intersection(turned(window, east), extent);
      if (is_empty(window) || is_empty(part) || contains(window, part)) continue;
      if (!runs_on(part) && !runs_on(turned(part, -east))) continue;
      return fmt::format(
          "longitudes count as they are stored, which is from {} to {}; a window at {} doesn't find data at "
          "{}",
          extent.min.x, extent.max.x, window.min.x, window.min.x + east);
    }
  }
  return std::nullopt;
}

}  // namespace mullion::detail
