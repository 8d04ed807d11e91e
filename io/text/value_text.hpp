// Numbers and values as text, appended to a string.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "io/source/hit.hpp"

namespace mullion::detail {

inline constexpr std::size_t max_number_size = 32;

/// Writes the shortest decimal that reads back as the same double, and returns its end. `out` needs room for
/// `max_number_size` characters.
char* write_number(char* out, double value);

void append_number(std::string& out, double value);

void append_json_string(std::string& out, std::string_view text);

/// A real keeps a decimal point, so that readers keep its type. JSON has no NaN, which becomes null.
void append_json(std::string& out, const Value& value);

/// Text as it is, null as nothing, and the rest as in JSON.
void append_plain(std::string& out, const Value& value);

/// Quoted where necessary. Text that a spreadsheet would run as a formula gets a leading apostrophe.
void append_csv(std::string& out, const Value& value);

}  // namespace mullion::detail
