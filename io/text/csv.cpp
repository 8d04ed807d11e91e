#include "io/text/csv.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/text/strings.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

/// As in a spreadsheet.
constexpr std::size_t most_columns = 16'384;

/// Also drops the no-break spaces that come with text pasted from a web page.
std::string_view without_padding(std::string_view cell) {
  constexpr std::string_view no_break = "\xc2\xa0";
  cell = trimmed(cell);
  while (cell.starts_with(no_break)) cell = trimmed(cell.substr(no_break.size()));
  while (cell.ends_with(no_break)) cell = trimmed(cell.substr(0, cell.size() - no_break.size()));
  return cell;
}

std::string with_plain_minus(std::string_view cell) {
  std::string text(without_padding(cell));
  if (text.starts_with("\xe2\x88\x92")) text.replace(0, 3, 1, '-');  // The typographer's.
  return text;
}

/// Whether the comma could also be grouping thousands, as in "12,345".
bool is_ambiguous(std::string_view number) {
  if (number.starts_with('-') || number.starts_with('+')) number.remove_prefix(1);
  const std::size_t comma = number.find(',');
  return comma <= 3 && number.size() == comma + 4 && !number.starts_with('0');
}

std::string column_key(std::string_view cell) {
  std::string key = lower_case(cell.substr(0, cell.find_first_of("([")));
  std::erase_if(key, [](char c) { return !is_letter(c) && !is_digit(c); });
  return key;
}

bool is_plain_name(std::string_view cell) { return column_key(cell).size() == cell.size(); }

}  // namespace

std::optional<CsvReader> CsvReader::find(std::string_view text, const std::string& path, std::size_t rows,
                                         const std::function<bool(const CsvRow&)>& test,
                                         std::string_view separators) {
  std::vector<CsvReader> readers;
  for (const char separator : separators) readers.emplace_back(text, separator, path);
  CsvRow row;
  for (std::size_t i = 0; i < rows; ++i) {
    for (CsvReader& reader : readers) {
      const CsvReader before = reader;
      if (reader.read_row(row).empty() && test(row)) return before;
    }
  }
  return std::nullopt;
}

bool CsvReader::next(CsvRow& row) {
  if (const std::string_view fault = read_row(row); !fault.empty()) fail(fault);
  if (row.empty() && !doubt_.empty()) throw InputError(doubt_);
  return !row.empty();
}

std::string_view CsvReader::read_row(CsvRow& row) {
  constexpr std::string_view unclosed = "a quote is never closed";
  row.clear();
  while (filled_size(row) == 0) {
    row.clear();
    if (rest_.empty() || rest_ == "\x1a") return {};  // DOS ended files with that byte.
    line_ = next_line_++;
    do {
      while (take(' ')) {
      }
      if (row.size() == most_columns) return "the row has more than 16,384 cells";
      std::string& cell = row.emplace_back();
      const std::size_t first_line = next_line_;
      if (rest_.starts_with('"') && !read_quoted(cell)) return unclosed;
      const auto end = std::find_if(rest_.begin(), rest_.end(),
                                    [this](char c) { return c == separator_ || c == '\n' || c == '\r'; });
      const std::string_view unquoted = without_padding({rest_.begin(), end});
      // The quote that seemed to close the cell opens one on a later line.
      if (next_line_ != first_line && !unquoted.empty()) return unclosed;
      cell += unquoted;
      rest_ = {end, rest_.end()};
    } while (take(separator_));
    take('\r');
    take('\n');
  }
  return {};
}

bool CsvReader::read_quoted(std::string& cell) {
  while (true) {
    const std::size_t end = rest_.find('"', 1);
    if (end == std::string_view::npos) return false;
    const std::string_view piece = rest_.substr(1, end - 1);
    next_line_ += static_cast<std::size_t>(std::count(piece.begin(), piece.end(), '\n'));
    cell += piece;
    rest_.remove_prefix(end + 1);
    if (!rest_.starts_with('"')) return true;
    cell += '"';
  }
}

bool CsvReader::take(char c) {
  if (!rest_.starts_with(c)) return false;
  rest_.remove_prefix(1);
  return true;
}

void CsvReader::check_unique(const CsvRow& header, std::size_t column) const {
  const bool is_exact = is_plain_name(header[column]);
  for (std::size_t i = 0; i < header.size(); ++i) {
    if (i != column && column_key(header[i]) == column_key(header[column]) &&
        (!is_exact || is_plain_name(header[i])))
      fail(fmt::format("the columns \"{:.60}\" and \"{:.60}\" mean the same; rename one", header[column],
                       header[i]));
  }
}

void CsvReader::fit(CsvRow& row, std::size_t size) {
  if (filled_size(row) > size) {
    fail(fmt::format("the row has {} cells, and the table {}", filled_size(row), counted(size, "column")));
  }
  const std::size_t missing = size - std::min(size, row.size());
  if (missing > spare_padding_)
    fail(fmt::format("the rows lack nearly all of the table's {}", counted(size, "column")));
  spare_padding_ -= missing;
  row.resize(size);
}

double CsvReader::number(std::string_view cell, std::string_view column) {
  std::string text = with_plain_minus(cell);
  const std::size_t mark = text.find_first_of(".,");
  const char decimal_mark = mark == std::string::npos ? decimal_mark_ : text[mark];
  const bool has_comma = mark != std::string::npos && decimal_mark == ',';
  const bool is_doubtful = has_comma && separator_ != ';' && is_ambiguous(text);
  if (has_comma) text[mark] = '.';
  const std::optional<double> value = parse_real(text);
  if (!value) fail(fmt::format("{} is \"{:.60}\", which isn't a number", column, cell));
  const auto doubt = [&] {
    return located(
        fmt::format("{} is \"{:.60}\", where the mark could be decimal or group thousands; write all numbers "
                    "with a decimal point and no grouping",
                    column, cell));
  };
  if (decimal_mark_ != 0 && decimal_mark != decimal_mark_)
    throw InputError(doubt_.empty() ? doubt() : doubt_);
  if (is_doubtful && decimal_mark_ == 0) doubt_ = doubt();
  if (has_comma && !is_doubtful) doubt_.clear();
  decimal_mark_ = decimal_mark;
  return *value;
}

std::string CsvReader::located(std::string_view cause) const {
  return fmt::format("{}, line {}: {}", path_, line_, cause);
}

void CsvReader::fail(std::string_view cause) const { throw InputError(located(cause)); }

std::optional<std::size_t> find_column(const CsvRow& header, std::string_view names) {
  for (const std::string_view name : split(names, ' ')) {
    std::optional<std::size_t> found;
    for (std::size_t i = 0; i < header.size(); ++i) {
      if (column_key(header[i]) != name) continue;
      if (is_plain_name(header[i])) return i;
      if (!found) found = i;
    }
    if (found) return found;
  }
  return std::nullopt;
}

bool is_number(std::string_view cell) {
  std::string text = with_plain_minus(cell);
  std::replace(text.begin(), text.end(), ',', '.');
  return parse_real(text).has_value();
}

std::size_t filled_size(const CsvRow& row) {
  std::size_t size = row.size();
  while (size > 0 && row[size - 1].empty()) --size;
  return size;
}

}  // namespace mullion::detail
