#include "io/maps/table_builder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "io/maps/stretch.hpp"
#include "io/maps/value_coding.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"

namespace mullion::detail {
namespace {

bool is_infinite(double number) { return std::isinf(number); }

bool has_open_ring(const Shape& shape) {
  std::size_t end = 0;
  for (const ShapeNode& node : shape.nodes) {
    if (has_vertices(node.type)) end += node.size;
    if (node.type == NodeType::ring && node.size > 0 &&
        shape.points[end - node.size] != shape.points[end - 1]) {
      return true;
    }
  }
  return false;
}

Shape with_closed_rings(const Shape& shape) {
  Shape closed{shape.nodes, {}, {}};
  const auto copy = [&](std::size_t vertex) {
    closed.points.push_back(shape.points[vertex]);
    if (!shape.z.empty()) closed.z.push_back(shape.z[vertex]);
  };
  std::size_t next = 0;
  for (ShapeNode& node : closed.nodes) {
    if (!has_vertices(node.type) || node.size == 0) continue;
    const std::size_t first = next;
    while (next < first + node.size) copy(next++);
    if (node.type == NodeType::ring && shape.points[first] != shape.points[next - 1]) {
      copy(first);
      ++node.size;
    }
  }
  return closed;
}

}  // namespace

std::string too_many_vertices() {
  return fmt::format("a geometry has more than {} vertices or parts", with_commas(max_shape_vertices));
}

bool close_rings(Shape& shape) {
  if (!has_open_ring(shape)) return false;
  shape = with_closed_rings(shape);
  return true;
}

void report_simplified(std::string_view place, std::uint64_t with_measures, std::uint64_t with_arcs,
                       Reporter& reporter) {
  if (with_measures > 0)
    reporter.warn(
        fmt::format("{}: the M values of {} are left out", place, counted(with_measures, "feature")));
  if (with_arcs > 0)
    reporter.warn(fmt::format("{}: the arcs of {} became lines", place, counted(with_arcs, "feature")));
}

void TableBuilder::start_file(std::string_view file) {
  table_.origins.push_back({valid_utf8(file), static_cast<std::uint32_t>(row_starts_.size() - 1)});
}

void TableBuilder::add(const Value& id, std::span<const Property> properties, const ShapeView& shape) {
  ++size_;
  table_.extent = united(table_.extent, bounds(shape.points));
  const auto* const number = std::get_if<std::int64_t>(&id);
  if (number == nullptr) table_.id_type = FieldType::mixed;
  table_.has_negative_ids |= number != nullptr && *number < 0;
  put_value(rows_, id);
  for (const auto& [field, value] : properties) {
    put_varint(rows_, field);
    put_value(rows_, value);
  }
  if (stretch_ != nullptr && !stretch_->keeps(std::span(rows_).subspan(row_starts_.back()), shape))
    return rows_.resize(row_starts_.back());
  shapes_.add(shape);
  table_.segments += segment_count(shape);
  row_starts_.push_back(rows_.size());
}

void TableBuilder::add_checked(const Value& id, std::span<const Property> properties, Shape& shape) {
  if (shape.points.size() > max_shape_vertices)
    throw InputError(fmt::format("{}: {}", table_.origins.back().file, too_many_vertices()));
  if (!is_finite(shape.points) || std::any_of(shape.z.begin(), shape.z.end(), is_infinite)) {
    std::string name;
    append_json(name, id);
    throw InputError(fmt::format("{}: feature {} has a coordinate that isn't a finite number",
                                 table_.origins.back().file, name));
  }
  if (shape.points.empty()) ++without_geometry_;
  if (close_rings(shape)) ++with_open_rings_;
  add(id, properties, shape.view());
}

void TableBuilder::add_from(const Table& table, const std::function<bool(std::vector<Property>&)>& keep) {
  table_.alias = table.alias;
  table_.joins_others = table.joins_others;
  std::vector<Property> properties;
  for (std::size_t i = 0; i < table.origins.size(); ++i) {
    start_file(table.origins[i].file);
    for (std::uint32_t feature = table.origins[i].first; feature < table.end_of_origin(i); ++feature) {
      if (table.repeats.has(feature)) continue;
      const Value id = table.read_row(feature, properties);
      if (keep(properties)) add(id, properties, table.shapes.at(feature));
    }
  }
}

void TableBuilder::report(std::string_view place, Reporter& reporter) const {
  if (without_geometry_ > 0) {
    reporter.warn(fmt::format("{}: {} with a null or empty geometry can never be a hit", place,
                              counted(without_geometry_, "feature")));
  }
  if (with_open_rings_ > 0) {
    reporter.warn(
        fmt::format("{}: closed the open rings of {}", place, counted(with_open_rings_, "feature")));
  }
}

Table TableBuilder::finish(std::vector<Field> fields) && {
  std::unordered_set<std::string> names;
  for (Field& field : fields) {
    if (names.insert(field.name).second) continue;
    field.name += '_';
    while (!names.insert(field.name).second) field.name += std::to_string(names.size() + 1);
  }
  table_.fields = std::move(fields);
  table_.shapes = std::move(shapes_).finish();
  table_.rows = {Blob(std::move(row_starts_)), Blob(std::move(rows_))};
  return std::move(table_);
}

}  // namespace mullion::detail
