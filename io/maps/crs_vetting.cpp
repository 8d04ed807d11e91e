#include "io/maps/crs_vetting.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>

#include "io/files/number_at.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

/// In lower case, with single spaces, and with none around '=' and ',', where PROJ ignores them.
std::string normalised(std::string_view definition) {
  const auto binds = [](char c) { return c == '=' || c == ','; };
  std::string text;
  for (const char c : lower_case(definition)) {
    if (binds(c) && text.ends_with(' ')) text.pop_back();
    if (!is_space(c)) {
      text += c;
    } else if (!text.empty() && !binds(text.back()) && text.back() != ' ') {
      text += ' ';
    }
  }
  return text;
}

bool is_grid_name(std::string_view name) {
  if (name.starts_with('@')) name.remove_prefix(1);
  return name.find_first_of("/\\:") == std::string_view::npos &&
         (name == "null" || name == "conus" || name == "alaska" || name == "hawaii" ||
          name == "ntv1_can.dat" || name.ends_with(".tif") || name.ends_with(".gsb") ||
          name.ends_with(".gtx"));
}

/// Whether the text is names of grids, up to one of `ends`. A doubled quote would continue a name.
bool starts_with_grids(std::string_view text, std::string_view ends) {
  const std::size_t end = std::min(text.find_first_of(ends), text.size());
  return std::ranges::all_of(split(text.substr(0, end), ','), is_grid_name) &&
         !text.substr(end).starts_with("\"\"");
}

/// The text starts with the closing quote of the first item in some brackets of well-known text.
bool has_grids_second(std::string_view text) {
  return text.starts_with("\",\"") && starts_with_grids(text.substr(3), "\"");
}

/// The text starts with those brackets.
bool has_name_and_grids(std::string_view text) {
  return text.starts_with("[\"") && has_grids_second(text.substr(std::min(text.find('"', 2), text.size())));
}

/// In a FlatBuffer, the place of the table or string that a table's field refers to.
std::optional<std::uint64_t> referent(std::string_view buffer, std::uint64_t table, std::uint64_t field) {
  const std::uint64_t fields = table - number_at<std::int32_t>(buffer, table);
  const std::uint64_t entry = 4 + 2 * field;
  if (entry >= number_at<std::uint16_t>(buffer, fields)) return std::nullopt;
  const std::uint64_t at = table + number_at<std::uint16_t>(buffer, fields + entry);
  if (at == table) return std::nullopt;
  return at + number_at<std::uint32_t>(buffer, at);
}

}  // namespace

bool names_a_file(std::string_view definition) {
  constexpr std::size_t longest = 100'000;
  if (definition.size() > longest) return true;
  const std::string text = normalised(definition);
  const auto all_after = [&](std::string_view keyword, auto is_harmless) {
    for (std::size_t at = text.find(keyword); at != std::string::npos; at = text.find(keyword, at + 1)) {
      if (!is_harmless(std::string_view(text).substr(at + keyword.size()))) return false;
    }
    return true;
  };
  const auto has = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  const auto is_code = [](std::string_view rest) {
    return rest.starts_with("epsg:") && parse_integer(rest.substr(5, rest.find_first_of(" \"") - 5));
  };
  const auto is_catalogued = [](std::string_view rest) {
    return rest.substr(0, 12).find("proj") == std::string_view::npos;
  };
  // PROJJSON has too many ways to spell a name, and so is never taken.
  return trimmed(text).starts_with('{') || has("\"type\"") || has("file=") || has("model=") ||
         !all_after("init=", is_code) ||
         !all_after("grids=", [](std::string_view rest) { return starts_with_grids(rest, " \""); }) ||
         !all_after("proj4_grids", has_grids_second) || !all_after("parameterfile", has_name_and_grids) ||
         !all_after("geoidmodel", is_catalogued);
}

bool flatgeobuf_names_a_file(std::string_view content) {
  // The numbers of the fields are from header.fbs of the FlatGeobuf specification.
  constexpr std::uint64_t header_start = 12;
  constexpr std::uint64_t crs_field = 10;
  const auto crs =
      referent(content, header_start + number_at<std::uint32_t>(content, header_start), crs_field);
  const auto text_of = [&](std::uint64_t field) {
    const auto at = crs ? referent(content, *crs, field) : std::nullopt;
    return at && *at + 4 <= content.size() ? content.substr(*at + 4, number_at<std::uint32_t>(content, *at))
                                           : std::string_view();
  };
  const std::string_view organisation = text_of(0);
  const std::string_view wkt = text_of(4);
  const std::string_view code = text_of(5);
  // GDAL joins the first and the last, and parses that as any definition.
  const auto is_word = [](std::string_view text) {
    return text.find_first_of("=[({") == std::string_view::npos;
  };
  return !is_word(organisation) || !is_word(code) || names_a_file(wkt);
}

}  // namespace mullion::detail
