// Numbers and values as text, appended to a string.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "io/source/hit.hpp"

namespace mullion::detail {

/// The shortest decimal that reads back as the same double.
void append_number(std::string& out, double value);

/// In the form that --bbox takes.
std::string box_text(const Box& box);

enum class PointSyntax { json, wkt };

/// As "[1,2],[3,4]" or "1 2,3 4".
void append_points(std::string& out, std::span<const Point> points, PointSyntax syntax);

void append_json_string(std::string& out, std::string_view text);

inline std::string json_string(std::string_view text) {
  std::string out;
  append_json_string(out, text);
  return out;
}

/// A real keeps a decimal point, so that readers keep its type. JSON has no NaN, which becomes null.
void append_json(std::string& out, const Value& value);

/// Text as it is, null as nothing, and the rest as in JSON.
void append_plain(std::string& out, const Value& value);

inline std::string plain_text(const Value& value) {
  std::string out;
  append_plain(out, value);
  return out;
}

/// Quoted where necessary. Text that a spreadsheet would run as a formula gets a leading apostrophe.
void append_csv(std::string& out, const Value& value);

}  // namespace mullion::detail
