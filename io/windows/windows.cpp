#include "io/windows/windows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/geometry/box.hpp"
#include "io/maps/antimeridian.hpp"
#include "io/text/strings.hpp"
#include "io/windows/number_table.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

constexpr std::string_view reversed_x =
    "XMIN is greater than XMAX, which is allowed only to cross the antimeridian of a geographic CRS";

Box box_of(std::span<const double> sides) { return {{sides[0], sides[1]}, {sides[2], sides[3]}}; }

}  // namespace

Windows parse_window(std::string_view text) {
  const auto refusal = [&](std::string_view cause) {
    return UsageError(fmt::format("--bbox {}: {}", text, cause));
  };
  const std::vector<std::string_view> cells = split(text, ',');
  if (cells.size() != 4) throw refusal("expected four numbers, XMIN,YMIN,XMAX,YMAX");
  std::array<double, 4> sides{};
  for (std::size_t i = 0; i < 4; ++i) {
    const std::optional<double> side = parse_real(trimmed(cells[i]));
    if (!side) throw refusal(fmt::format("\"{}\" isn't a finite number", cells[i]));
    sides[i] = *side;
  }
  const Box box = box_of(sides);
  if (box.min.y > box.max.y) throw refusal("YMIN is greater than YMAX");
  return {{box}, {}, false, box.min.x > box.max.x ? refusal(reversed_x).what() : ""};
}

Windows read_windows(const std::string& path, Reporter& reporter) {
  constexpr std::array<NumberColumn, 4> sides = {{{"xmin", "xmin minx west left llx lonmin minlon"},
                                                  {"ymin", "ymin miny south bottom lly latmin minlat"},
                                                  {"xmax", "xmax maxx east right urx lonmax maxlon"},
                                                  {"ymax", "ymax maxy north top ury latmax maxlat"}}};
  Windows windows;
  windows.from_file = true;
  const auto add = [&](std::span<const double> row, const CsvReader& reader) {
    const Box box = box_of(row);
    if (box.min.y > box.max.y) reader.fail("YMIN is greater than YMAX");
    if (box.min.x > box.max.x && windows.first_reversal.empty())
      windows.first_reversal = reader.located(reversed_x);
    windows.boxes.push_back(box);
  };
  windows.names = read_number_table(path, "window", sides, reporter, add);
  return windows;
}

void check_reversals(const Windows& windows, bool geographic) {
  if (geographic || windows.first_reversal.empty()) return;
  if (windows.from_file) throw InputError(windows.first_reversal);
  throw UsageError(windows.first_reversal);
}

std::optional<std::string> hint_for_miss(const Windows& windows, const Box& extent, bool geographic) {
  const auto any_meets = [&](const Box& box) {
    return std::any_of(windows.boxes.begin(), windows.boxes.end(), [&](const Box& window) {
      const WindowParts parts(window);
      return std::any_of(parts.begin(), parts.end(), [&](const Box& part) { return meets(part, box); });
    });
  };
  if (windows.boxes.empty() || is_empty(extent) || any_meets(extent)) return std::nullopt;
  std::string hint = fmt::format("{} outside the data's extent, {},{},{},{}",
                                 windows.boxes.size() == 1 ? "the window lies" : "all windows lie",
                                 extent.min.x, extent.min.y, extent.max.x, extent.max.y);
  if (any_meets(transposed(extent))) {
    hint += geographic ? "; latitude and longitude look swapped: longitude comes first"
                       : "; x and y look swapped";
  }
  return hint;
}

}  // namespace mullion::detail
