// A table whose rows are some numbers and perhaps a name, with or without a header.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/source/reporter.hpp"
#include "io/text/csv.hpp"

namespace mullion::detail {

struct NumberColumn {
  std::string_view name;
  std::string_view spellings;  ///< In a header, as `find_column` takes them.
};

/// Gives `take` each row's numbers, in the order of `columns`, and the reader for its messages. Returns a
/// name for each row, or none if no row has one. `noun` is what a row stands for. "-" is standard input.
std::vector<std::string> read_number_table(
    const std::string& path, std::string_view noun, std::span<const NumberColumn> columns, Reporter& reporter,
    const std::function<void(std::span<const double>, const CsvReader&)>& take);

}  // namespace mullion::detail
