#include "io/tiles/tile_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/files/input_file.hpp"
#include "io/text/csv.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

using Columns = std::array<std::size_t, 3>;

/// Parts "14/3602/5771", also as the name of a file.
CsvRow cells_of(const CsvRow& row) {
  if (filled_size(row) != 1) return row;
  CsvRow cells;
  const std::string_view name = trimmed(row.front());
  for (const std::string_view cell : split(name.substr(0, name.find('.', name.rfind('/'))), '/'))
    cells.emplace_back(cell);
  return cells;
}

std::optional<Columns> header_columns(const CsvRow& row) {
  const CsvRow cells = cells_of(row);
  const auto z = find_column(cells, "z zoom");
  const auto x = find_column(cells, "x");
  const auto y = find_column(cells, "y");
  return z && x && y ? std::optional(Columns{*z, *x, *y}) : std::nullopt;
}

std::optional<std::array<std::int64_t, 3>> numbers_of(const CsvRow& row,
                                                      const std::optional<Columns>& header) {
  const CsvRow cells = cells_of(row);
  if (!header && filled_size(cells) != 3) return std::nullopt;
  std::array<std::int64_t, 3> numbers{};
  for (std::size_t i = 0; i < 3; ++i) {
    const std::size_t column = header ? (*header)[i] : i;
    const auto number = column < cells.size() ? parse_real(trimmed(cells[column])) : std::nullopt;
    if (!number || std::trunc(*number) != *number || std::abs(*number) > 1e15) return std::nullopt;
    numbers[i] = static_cast<std::int64_t>(*number);
  }
  return numbers;
}

}  // namespace

TileChoice read_tile_list(const std::string& path, std::optional<Zooms> zooms) {
  const std::string text = valid_utf8(as_text(read_text_file(path)));
  const std::string name = path == "-" ? "standard input" : path;
  const auto is_header = [](const CsvRow& row) { return header_columns(row).has_value(); };
  const auto is_tile = [](const CsvRow& row) { return numbers_of(row, std::nullopt).has_value(); };
  std::optional<CsvReader> reader = CsvReader::find(text, name, 1, is_tile);
  if (!reader) reader = CsvReader::find(text, name, most_title_rows, is_header);
  if (!reader) reader.emplace(text, ',', name);

  std::vector<TileId> tiles;
  std::optional<Columns> header;
  for (CsvRow row; reader->next(row);) {
    // Not every #, since that also starts a spreadsheet's errors.
    if (trimmed(row.front()) == "#" || row.front().starts_with("# ")) continue;
    const auto numbers = numbers_of(row, header);
    if (!numbers && tiles.empty() && is_header(row)) {
      header = header_columns(row);
      continue;
    }
    if (!numbers) reader->fail("expected a tile as Z/X/Y, in whole numbers");
    const auto [z, x, y] = *numbers;
    const std::optional<TileId> tile = existing_tile(z, x, y);
    if (!tile) reader->fail(fmt::format("there is no tile {}/{}/{}: {}", z, x, y, tile_limits));
    if (zooms && (z < zooms->min || z > zooms->max)) {
      reader->fail(fmt::format("tile {}/{}/{} is outside --zoom {}-{}", z, x, y, zooms->min, zooms->max));
    }
    tiles.push_back(*tile);
  }
  if (!zooms && !tiles.empty()) {
    const auto [lowest, highest] = std::ranges::minmax(tiles, {}, &TileId::z);
    zooms = {lowest.z, highest.z};
  }
  if (!zooms) throw InputError(name + ": the list names no tile");
  return {*zooms, tiles};
}

}  // namespace mullion::detail
