#include "io/maps/wkt.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "io/maps/crs.hpp"
#include "io/maps/table_builder.hpp"
#include "io/text/letter_case.hpp"
#include "io/text/strings.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {

WktReader::WktReader(std::string_view text) : text_(text), rest_(trimmed(text)) {
  // Counted before the vertices cost any memory.
  is_too_large_ = text.size() > max_shape_vertices &&
                  std::cmp_greater_equal(std::count(text.begin(), text.end(), ','), max_shape_vertices);
}

bool WktReader::is_at_geometry() const {
  WktReader copy = *this;
  return !copy.at_end() &&
         (copy.take("srid=") || (copy.take_type() && (copy.take("(") || copy.take("empty"))));
}

bool WktReader::at_end() {
  while (take("\"") || take("'") || take(",") || take(";") || take("\x1a")) {
  }
  return rest_.empty();
}

void WktReader::read(Shape& shape) {
  if (is_too_large_) throw UsageError(too_many_vertices());
  shape.clear();
  take_srid();
  geometry(shape, 0);
  if (!shape.z.empty()) shape.z.resize(shape.points.size(), no_height);
}

void WktReader::read_area(Shape& shape) {
  wants_areas_ = true;
  read(shape);
  wants_areas_ = false;
}

void WktReader::expect_end() const {
  if (!rest_.empty()) fail("the end of the geometry");
}

void WktReader::fail(std::string_view expected) const {
  const std::string_view before(text_.data(), rest_.data());
  throw UsageError(fmt::format("expected {} at line {}, column {}", expected,
                               std::count(before.begin(), before.end(), '\n') + 1,
                               before.size() - before.rfind('\n')));
}

void WktReader::advance(std::size_t count) { rest_ = trimmed(rest_.substr(count)); }

bool WktReader::take(std::string_view text) {
  if (!equals_in_any_case(rest_.substr(0, text.size()), text)) return false;
  advance(text.size());
  return true;
}

std::string_view WktReader::word() const {
  const auto ends_word = [](char c) { return is_space(c) || c == ',' || c == '(' || c == ')' || c == ';'; };
  return {rest_.begin(), std::find_if(rest_.begin(), rest_.end(), ends_word)};
}

void WktReader::take_srid() {
  if (!take("srid=")) return;
  const std::optional<std::int64_t> srid = parse_integer(word());
  if (!srid) fail("the number of a CRS");
  if (srid_ > 0 && srid != srid_) fail(fmt::format("the same SRID as before, {},", srid_));
  srid_ = std::max<std::int64_t>(*srid, 0);  // PostGIS once had -1 for none.
  advance(word().size());
  if (!take(";")) fail("';'");
}

std::optional<NodeType> WktReader::take_type() {
  constexpr std::array<std::pair<std::string_view, NodeType>, 8> types{{
      {"point", NodeType::point},
      {"linestring", NodeType::line},
      {"polygon", NodeType::polygon},
      {"multipoint", NodeType::multi_point},
      {"multilinestring", NodeType::multi_line},
      {"multipolygon", NodeType::multi_polygon},
      {"geometrycollection", NodeType::collection},
      {"linearring", NodeType::line},
  }};
  for (const auto& [name, type] : types) {
    if (!take(name)) continue;
    const bool has_z = take("z");
    third_is_measure_ = take("m") && !has_z;
    axes_ = 0;
    return type;
  }
  return std::nullopt;
}

void WktReader::geometry(Shape& shape, int depth) {
  const WktReader start = *this;
  if (depth > max_shape_depth) fail(fmt::format("collections no more than {} deep", max_shape_depth));
  const std::optional<NodeType> type = take_type();
  if (wants_areas_ && type != NodeType::polygon && type != NodeType::multi_polygon &&
      (type != NodeType::collection || depth > 0)) {
    start.fail("POLYGON or MULTIPOLYGON");
  }
  if (!type) fail("a geometry such as POINT, LINESTRING or POLYGON");
  body(shape, *type, depth);
}

void WktReader::body(Shape& shape, NodeType type, int depth) {
  const std::size_t node = shape.nodes.size();
  shape.nodes.push_back({type, 0});
  if (take("empty")) return;
  if (!take("(")) fail("'('");
  do {
    if (has_vertices(type)) {
      vertex(shape);
    } else if (type == NodeType::collection) {
      geometry(shape, depth + 1);
    } else if (type == NodeType::multi_point && parse_real(word())) {  // The brackets are optional.
      shape.nodes.push_back({NodeType::point, 1});
      vertex(shape);
    } else {
      body(shape, part_type(type), depth);
    }
    ++shape.nodes[node].size;
  } while (type != NodeType::point && take(","));
  if (type == NodeType::line && shape.nodes[node].size == 1 && axes_ == 4)
    fail("a second vertex, or a ',' earlier,");
  if (!take(")")) fail(type == NodeType::point ? "')'" : "',' or ')'");
}

void WktReader::vertex(Shape& shape) {
  std::array<double, 4> numbers{};
  int count = 0;
  for (; count < (axes_ == 0 ? 4 : axes_); ++count) {
    const std::string_view text = word();
    const std::optional<double> number = parse_real(text);
    if (!number && (count < 2 || !equals_in_any_case(text, "nan"))) break;
    numbers[count] = number.value_or(no_height);
    advance(text.size());
  }
  if (count < 2) fail("two numbers with a space between them");
  if (count < axes_) fail(fmt::format("{} numbers, as in the first vertex,", axes_));
  axes_ = count;
  shape.points.push_back({numbers[0], numbers[1]});
  has_measures_ |= count > (third_is_measure_ ? 2 : 3);
  if (count == 2 || third_is_measure_) return;
  shape.z.resize(shape.points.size(), no_height);
  shape.z.back() = numbers[2];
}

Crs crs_of_srid(std::int64_t srid) {
  if (srid == 0) return {};
  const std::string code = fmt::format("EPSG:{}", srid);
  return code == wgs84().code ? wgs84() : crs_named(code, "the SRID");
}

}  // namespace mullion::detail
