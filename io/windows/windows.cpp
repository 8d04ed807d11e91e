#include "io/windows/windows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/geometry/box.hpp"
#include "io/text/strings.hpp"
#include "io/windows/number_table.hpp"
#include "io/windows/polygon_file.hpp"

namespace mullion::detail {
namespace {

/// Adds a window of four numbers, or a point of two. `located` puts the place before the cause of an error.
template <class Refusal, class Located>
void add(Windows& windows, std::span<const double> numbers, Located located) {
  const Box box{{numbers[0], numbers[1]}, {numbers[numbers.size() - 2], numbers.back()}};
  if (box.min.y > box.max.y) throw Refusal(located("YMIN is greater than YMAX"));
  windows.are_points = numbers.size() == 2;
  windows.boxes.push_back(box);
  if (!windows.first_doubt.empty()) return;
  if (box.min.x > box.max.x) {
    windows.first_doubt = located(
        "XMIN is greater than XMAX, which is allowed only to cross the antimeridian of a geographic CRS");
  } else if (windows.are_points && std::abs(box.min.y) > 90) {
    windows.first_doubt = located("the latitude is beyond 90; longitude comes first");
  }
}

Windows parse(std::string_view flag, std::string_view text, std::size_t count, std::string_view form) {
  const auto located = [&](std::string_view cause) { return fmt::format("{} {}: {}", flag, text, cause); };
  const std::vector<std::string_view> cells = split(text, ',');
  if (cells.size() != count) throw UsageError(located(fmt::format("expected {}", form)));
  std::vector<double> numbers;
  for (const std::string_view cell : cells) {
    const std::optional<double> number = parse_real(trimmed(cell));
    if (!number) throw UsageError(located(fmt::format("\"{}\" isn't a finite number", cell)));
    numbers.push_back(*number);
  }
  Windows windows;
  add<UsageError>(windows, numbers, located);
  return windows;
}

Windows read(const std::string& path, std::string_view noun, std::span<const NumberColumn> columns,
             Reporter& reporter) {
  Windows windows;
  windows.from_file = true;
  windows.names =
      read_number_table(path, noun, columns, reporter, [&](auto numbers, const CsvReader& reader) {
        add<InputError>(windows, numbers, [&](std::string_view cause) { return reader.located(cause); });
      });
  return windows;
}

}  // namespace

Windows parse_window(std::string_view text) {
  return parse("--bbox", text, 4, "four numbers, XMIN,YMIN,XMAX,YMAX");
}

Windows parse_point(std::string_view text) { return parse("--point", text, 2, "two numbers, X,Y"); }

Windows read_windows(const std::string& path, Reporter& reporter) {
  // The corners are numbered from 0 or from 1.
  constexpr std::array<NumberColumn, 4> sides = {
      {{"xmin", "xmin minx west left llx xlo lonmin minlon lngmin minlng longitudemin minlongitude x0 x1"},
       {"ymin", "ymin miny south bottom lly ylo latmin minlat latitudemin minlatitude y0 y1"},
       {"xmax", "xmax maxx east right urx xhi lonmax maxlon lngmax maxlng longitudemax maxlongitude x2 x1"},
       {"ymax", "ymax maxy north top ury yhi latmax maxlat latitudemax maxlatitude y2 y1"}}};
  return read(path, "window", sides, reporter);
}

Windows read_points(const std::string& path, Reporter& reporter) {
  constexpr std::array<NumberColumn, 2> axes = {{{"x", "x longitude lon lng long easting pointx xcoord"},
                                                 {"y", "y latitude lat northing pointy ycoord"}}};
  return read(path, "point", axes, reporter);
}

Windows read_polygon_window(const std::string& argument, Reporter& reporter) {
  PolygonInput input = read_polygon_input(argument, reporter);
  Windows windows;
  windows.boxes = {input.polygon->bounds()};
  windows.polygon = std::move(input.polygon);
  windows.crs = std::move(input.crs);
  return windows;
}

Windows windows_of_rows(std::span<const double> numbers, std::size_t width) {
  Windows windows;
  windows.boxes.reserve(numbers.size() / width);
  for (std::size_t i = 0; i < numbers.size() / width; ++i) {
    const auto located = [&](std::string_view cause) {
      return fmt::format("{} {}: {}", width == 2 ? "point" : "window", i, cause);
    };
    const std::span<const double> row = numbers.subspan(i * width, width);
    for (const double number : row) {
      if (!std::isfinite(number)) throw UsageError(located(fmt::format("{} isn't a finite number", number)));
    }
    add<UsageError>(windows, row, located);
  }
  return windows;
}

void check_doubts(const Windows& windows, bool geographic) {
  if (windows.are_points != geographic || windows.first_doubt.empty()) return;
  if (windows.from_file) throw InputError(windows.first_doubt);
  throw UsageError(windows.first_doubt);
}

}  // namespace mullion::detail
