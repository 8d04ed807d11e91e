#include "io/source/format.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

using namespace std::string_view_literals;

/// Room for a licence in comments before the first statement.
constexpr std::size_t inspected_size = std::size_t{1} << 16;

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// Such as "Site;Lat;Lon". In LEF and DEF a space or the end of the line follows each semicolon.
bool is_table_header(std::string_view line) {
  const auto parts_cells = [](char c, char next) { return c == ',' || (c == ';' && !is_space(next)); };
  return !lower_case(line).starts_with("version ") &&
         std::adjacent_find(line.begin(), line.end(), parts_cells) != line.end();
}

/// LEF and DEF open with the same few statements, so the first one that belongs to only one of them decides.
Format lef_or_def(std::string_view text) {
  bool shares_opening = false;
  for (const std::string_view raw_line :
       split(text, text.find('\n') == std::string_view::npos ? '\r' : '\n')) {
    const std::string_view line = trimmed(raw_line.substr(0, raw_line.find('#')));
    if (!shares_opening && is_table_header(line)) return Format::text;
    for (const std::string_view piece : split(line, ';')) {
      const std::string_view statement = trimmed(piece);
      if (statement.empty()) continue;
      const std::string word = lower_case(statement.substr(0, statement.find_first_of(" \t")));
      if (is_one_of(word, {"design", "diearea", "components", "nets", "specialnets", "pins", "vias"})) {
        return Format::def;
      }
      if (is_one_of(word, {"layer", "macro", "site", "manufacturinggrid", "via", "viarule"}))
        return Format::lef;
      if (is_one_of(word, {"version", "namescasesensitive", "dividerchar", "busbitchars", "units"})) {
        shares_opening = true;
      }
      if (!shares_opening) return Format::text;
    }
  }
  return Format::text;
}

}  // namespace

Format detect_format(std::string_view bytes) {
  constexpr std::array<std::pair<std::string_view, Format>, 8> signatures{{
      {saved_magic.substr(0, 8), Format::saved_index},
      {"\0\x06\0\x02"sv, Format::gds},
      {"%SEMI-OASIS", Format::oasis},
      {"\0\0\x27\x0a"sv, Format::shapefile},
      {"PK\x03\x04", Format::zip},
      {"PK\x05\x06", Format::zip},
      {"SQLite format 3\0"sv, Format::geopackage},
      {"fgb\x03", Format::flatgeobuf},
  }};
  for (const auto& [signature, format] : signatures) {
    if (bytes.starts_with(signature)) return format;
  }
  if (bytes.substr(0, 32).find("\x0a\x09OSMHeader") != std::string_view::npos) return Format::osm;

  const std::string start = narrowed_start(bytes, inspected_size);
  const std::string_view text = trimmed(start);
  if (text.empty() || text.find('\0') != std::string_view::npos) return Format::unknown;
  if (text.find_first_of("{[\x1e") == 0) return Format::json;
  if (text.starts_with('<'))
    return text.find("<osm") != std::string_view::npos ? Format::osm : Format::unknown;
  // A table's header may well start with a word such as "layer", but its rows don't end in semicolons.
  const bool has_statements = text.find(" ;") != std::string_view::npos ||
                              text.find(";\n") != std::string_view::npos ||
                              text.find(";\r") != std::string_view::npos;
  return has_statements ? lef_or_def(text) : Format::text;
}

}  // namespace mullion::detail
