#include "io/layout/lefdef/cut_pattern.hpp"

#include <algorithm>
#include <charconv>

#include "io/text/strings.hpp"
#include "mullion/error.hpp"

namespace mullion::detail::layout {
namespace {

[[noreturn]] void refuse() { throw InputError("a via's PATTERN is malformed"); }

std::uint32_t hexadecimal(std::string_view digits) {
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, 16);
  if (error != std::errc() || end != digits.end()) refuse();
  return value;
}

std::vector<bool> cuts_of_row(std::string_view row) {
  std::vector<bool> cuts;
  for (std::size_t i = 0; i < row.size(); ++i) {
    std::uint32_t times = 1;
    if (row[i] == 'R' || row[i] == 'r') {
      times = hexadecimal(row.substr(i + 1, 1));
      i += 2;
    }
    const std::uint32_t digit = hexadecimal(row.substr(i, 1));
    for (std::uint32_t bit = 0; bit < 4 * times; ++bit) cuts.push_back((digit << (bit % 4) & 8) != 0);
  }
  return cuts;
}

}  // namespace

void for_each_cut_block(std::string_view pattern, std::uint32_t columns, std::uint32_t rows,
                        const std::function<void(const CutBlock&)>& visit) {
  if (pattern.empty()) return visit({0, 0, columns, rows});
  const std::vector<std::string_view> parts = split(pattern, '_');
  if (parts.size() % 2 != 0) refuse();
  std::uint32_t row = 0;
  for (std::size_t i = 0; i < parts.size(); i += 2) {
    const std::uint32_t alike = std::min(hexadecimal(parts[i]), rows - row);
    const std::vector<bool> cuts = cuts_of_row(parts[i + 1]);
    const auto is_cut = [&](std::uint32_t column) {
      return column < columns && column < cuts.size() && cuts[column];
    };
    for (std::uint32_t column = 0; alike > 0 && column < cuts.size(); ++column) {
      const std::uint32_t first = column;
      while (is_cut(column)) ++column;
      if (column > first) visit({first, row, column - first, alike});
    }
    row += alike;
  }
}

}  // namespace mullion::detail::layout
