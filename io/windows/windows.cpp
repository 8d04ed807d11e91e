#include "io/windows/windows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/geometry/box.hpp"
#include "io/files/input_file.hpp"
#include "io/maps/antimeridian.hpp"
#include "io/text/csv.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

constexpr std::array<std::string_view, 4> side_names = {"xmin", "ymin", "xmax", "ymax"};
constexpr std::string_view reversed_x =
    "XMIN is greater than XMAX, which is allowed only to cross the antimeridian of a geographic CRS";

/// Where each side, and the name, is in a row.
struct Columns {
  std::array<std::size_t, 4> sides = {0, 1, 2, 3};
  std::optional<std::size_t> name = 4;
  std::size_t count = 5;
};

std::optional<Columns> columns_of(const CsvRow& header) {
  constexpr std::array<std::string_view, 4> spellings = {
      "xmin minx west left llx lonmin minlon", "ymin miny south bottom lly latmin minlat",
      "xmax maxx east right urx lonmax maxlon", "ymax maxy north top ury latmax maxlat"};
  Columns columns;
  for (std::size_t side = 0; side < 4; ++side) {
    const std::optional<std::size_t> column = find_column(header, spellings[side]);
    if (!column) return std::nullopt;
    columns.sides[side] = *column;
  }
  columns.name = find_column(header, "name window id label");
  columns.count = header.size();
  return columns;
}

bool starts_with_four_numbers(const CsvRow& row) {
  return row.size() >= 4 && std::all_of(row.begin(), row.begin() + 4, [](std::string cell) {
           std::replace(cell.begin(), cell.end(), ',', '.');
           return parse_real(cell).has_value();
         });
}

Box box_of(const std::array<double, 4>& sides) { return {{sides[0], sides[1]}, {sides[2], sides[3]}}; }

Windows read_rows(CsvReader& reader, const Columns& columns) {
  Windows windows{.boxes = {}, .names = {}, .from_file = true, .first_reversal = {}};
  bool has_names = false;
  for (CsvRow row; reader.next(row);) {
    if (row.front().starts_with('#') && (columns.name != 0U || filled_size(row) < 4)) continue;
    reader.fit(row, columns.count);
    std::array<double, 4> sides{};
    for (std::size_t i = 0; i < 4; ++i) sides[i] = reader.number(row[columns.sides[i]], side_names[i]);
    const Box box = box_of(sides);
    if (box.min.y > box.max.y) reader.fail("YMIN is greater than YMAX");
    if (box.min.x > box.max.x && windows.first_reversal.empty())
      windows.first_reversal = reader.located(reversed_x);
    const bool is_named = columns.name && !row[*columns.name].empty();
    has_names |= is_named;
    windows.names.push_back(is_named ? row[*columns.name] : std::to_string(windows.boxes.size()));
    windows.boxes.push_back(box);
  }
  if (!has_names) windows.names = {};
  return windows;
}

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
  const std::string name = path == "-" ? "standard input" : path;
  const Blob content = utf8_content(read_file(path), name, "", reporter);
  const std::string_view text = as_text(content);
  const auto is_header = [](const CsvRow& row) { return columns_of(row).has_value(); };

  // A title is passed over only above a header. Without one it can't be told from a mistyped row.
  std::optional<CsvReader> reader = CsvReader::find(text, name, 1, starts_with_four_numbers);
  Columns columns;
  CsvRow row;
  if (!reader && (reader = CsvReader::find(text, name, most_title_rows, is_header))) {
    reader->next(row);
    columns = columns_of(row).value_or(columns);
  }
  if (!reader) {
    reader.emplace(text, ',', name);
    if (reader->next(row)) {
      reader->fail("expected four numbers, or a header with the columns xmin, ymin, xmax and ymax");
    }
  }
  Windows windows = read_rows(*reader, columns);
  if (windows.boxes.empty()) reporter.warn(fmt::format("{}: there are no windows", name));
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
