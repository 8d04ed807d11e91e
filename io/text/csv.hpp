// Tables as spreadsheets and people save them: any common separator, quotes, any line end, blank rows,
// and perhaps a title above the header.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mullion::detail {

using CsvRow = std::vector<std::string>;

/// A header is looked for this far down.
inline constexpr std::size_t most_title_rows = 30;

class CsvReader {
 public:
  /// A space as separator stands for any run of spaces. `path` is for messages.
  CsvReader(std::string_view text, char separator, std::string path)
      : rest_(text),
        separator_(separator),
        path_(std::move(path)),
        spare_padding_(10'000'000 + 16 * text.size()) {}

  /// A reader whose next row is the first, among the first `rows`, that passes the test under some separator.
  static std::optional<CsvReader> find(std::string_view text, const std::string& path, std::size_t rows,
                                       const std::function<bool(const CsvRow&)>& test,
                                       std::string_view separators = ",;\t| ");

  [[nodiscard]] char separator() const { return separator_; }

  /// Reads the next row that isn't blank. Returns false at the end.
  bool next(CsvRow& row);

  /// Fails if a header, the last row, has another column that `find_column` could as well have taken.
  void check_unique(const CsvRow& header, std::size_t column) const;

  /// Pads the last row to this many cells. Fails if it has more, blank ones aside.
  void fit(CsvRow& row, std::size_t size);

  /// A cell of the last row as a number. Decimal commas are taken, but if they could all be grouping
  /// thousands, `next` fails at the end.
  double number(std::string_view cell, std::string_view column);

  /// The cause, after the file and the line on which the last row starts.
  [[nodiscard]] std::string located(std::string_view cause) const;

  /// Throws an InputError with the `located` cause.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  /// Returns what is wrong with the row, if anything.
  std::string_view read_row(CsvRow& row);
  bool read_quoted(std::string& cell);
  bool take(char c);

  std::string_view rest_;
  char separator_;
  std::string path_;
  std::size_t spare_padding_;  ///< Keeps short rows under a long header from filling the memory.
  std::size_t line_ = 0;
  std::size_t next_line_ = 1;
  char decimal_mark_ = 0;
  std::string doubt_;  ///< The message for the first number such as 1,234, until one such as 1,5 settles it.
};

/// The column with the earliest of the space-separated names that the header has. Letter case, punctuation
/// and a unit in brackets don't matter: "X_min (um)" is "xmin", though a plain "xmin" goes first.
std::optional<std::size_t> find_column(const CsvRow& header, std::string_view names);

/// With a decimal point or a decimal comma.
bool is_number(std::string_view cell);

/// The number of cells without the blank ones at the end.
std::size_t filled_size(const CsvRow& row);

}  // namespace mullion::detail
