#include "io/windows/number_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "io/files/input_file.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

/// Where things are in a row.
struct Places {
  std::vector<std::size_t> numbers;
  std::optional<std::size_t> name;
  std::size_t count = 0;
};

std::optional<Places> places_in(const CsvRow& header, std::string_view noun,
                                std::span<const NumberColumn> columns) {
  Places places{{}, find_column(header, fmt::format("name {} id label", noun)), header.size()};
  for (const NumberColumn& column : columns) {
    const std::optional<std::size_t> place = find_column(header, column.spellings);
    if (!place || std::count(places.numbers.begin(), places.numbers.end(), *place) > 0) return std::nullopt;
    places.numbers.push_back(*place);
  }
  return places;
}

/// The containers of .xlsx and .ods, and of .xls.
bool is_workbook(std::string_view bytes) {
  return bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xd0\xcf\x11\xe0");
}

/// Such as #N/A or #REF!, in any language.
bool is_spreadsheet_error(std::string_view cell) {
  return cell.starts_with('#') && (cell.ends_with('!') || cell.ends_with('?') || cell.starts_with("#N")) &&
         std::none_of(cell.begin(), cell.end(), [](char c) { return c == ' ' || (c >= 'a' && c <= 'z'); });
}

bool is_comment(const CsvRow& row, const Places& places) {
  if (!row.front().starts_with('#') || is_spreadsheet_error(row.front())) return false;
  // Elsewhere than in a column of numbers, it may start a name such as "#5".
  if (row.front() == "#" || std::count(places.numbers.begin(), places.numbers.end(), 0) > 0) return true;
  return std::none_of(places.numbers.begin(), places.numbers.end(),
                      [&](std::size_t place) { return place < row.size() && is_number(row[place]); });
}

/// Comments, and the line by which Excel names its separator.
std::size_t opening_remarks(std::string_view text) {
  std::size_t count = 0;
  for (text = trimmed(text); text.starts_with('#') || text.starts_with("sep="); ++count) {
    if (is_spreadsheet_error(text.substr(0, text.find_first_of(",;\t\r\n")))) break;
    text = trimmed(text.substr(std::min(text.find_first_of("\r\n"), text.size())));
  }
  return count;
}

/// A reader at the first row of numbers.
CsvReader find_rows(std::string_view text, const std::string& path, std::string_view noun,
                    std::span<const NumberColumn> columns, Places& places) {
  places = {std::vector<std::size_t>(columns.size()), columns.size(), columns.size() + 1};
  std::iota(places.numbers.begin(), places.numbers.end(), 0);
  const auto has_numbers = [&](std::ptrdiff_t least) {
    return [&places, least](const CsvRow& row) {
      return row.size() >= places.numbers.size() && !is_comment(row, places) &&
             std::count_if(row.begin(), row.begin() + std::ssize(places.numbers), is_number) >= least;
    };
  };
  if (auto reader = CsvReader::find(text, path, 1, has_numbers(std::ssize(columns)))) return *reader;

  // A title is passed over only above a header. Without one it can't be told from a mistyped row.
  CsvRow row;
  const auto is_header = [&](const CsvRow& cells) { return places_in(cells, noun, columns).has_value(); };
  if (auto reader = CsvReader::find(text, path, most_title_rows, is_header)) {
    reader->next(row);
    if (row.front() == "#" && reader->separator() == ' ') row.erase(row.begin());  // As NumPy writes it.
    places = places_in(row, noun, columns).value_or(places);
    for (const std::size_t place : places.numbers) reader->check_unique(row, place);
    return *reader;
  }
  const std::size_t remarks = opening_remarks(text);
  for (const std::ptrdiff_t least : {std::ssize(columns), std::ssize(columns) / 2}) {
    if (auto reader = CsvReader::find(text, path, remarks + 1, has_numbers(least))) return *reader;
  }
  CsvReader reader(text, ',', path);
  for (std::size_t i = 0; i < remarks; ++i) reader.next(row);
  if (!reader.next(row)) return reader;
  std::vector<std::string> names;
  for (const NumberColumn& column : columns) names.emplace_back(column.name);
  reader.fail(
      fmt::format("expected {} numbers, or a header with the columns {}", columns.size(), listed(names)));
}

}  // namespace

std::vector<std::string> read_number_table(
    const std::string& path, std::string_view noun, std::span<const NumberColumn> columns, Reporter& reporter,
    const std::function<void(std::span<const double>, const CsvReader&)>& take) {
  const std::string file = path == "-" ? "standard input" : path;
  const Blob bytes = read_file(path);
  if (is_workbook(as_text(bytes)))
    throw InputError(fmt::format("{}: this is a zip file or a spreadsheet; save the table as CSV", file));
  const Blob content = utf8_content(bytes, file, "", reporter);
  Places places;
  CsvReader reader = find_rows(as_text(content), file, noun, columns, places);
  std::vector<std::string> names;
  bool has_names = false;
  std::vector<double> numbers(columns.size());
  for (CsvRow row; reader.next(row);) {
    if (is_comment(row, places)) continue;
    reader.fit(row, places.count);
    for (std::size_t i = 0; i < columns.size(); ++i)
      numbers[i] = reader.number(row[places.numbers[i]], columns[i].name);
    take(numbers, reader);
    const bool is_named = places.name && !row[*places.name].empty();
    has_names |= is_named;
    names.push_back(is_named ? row[*places.name] : std::to_string(names.size()));
  }
  if (names.empty()) reporter.warn(fmt::format("{}: there are no {}s", file, noun));
  if (!has_names) names = {};
  return names;
}

}  // namespace mullion::detail
