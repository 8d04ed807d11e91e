#include "io/maps/table_filter.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/maps/table_builder.hpp"
#include "io/source/fields.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

void refuse_layout_options(const QueryOptions& options) {
  const char* const option = !options.top.empty()   ? "--top"
                             : options.depth        ? "--depth"
                             : !options.net.empty() ? "--net"
                             : options.labels       ? "--labels"
                                                    : nullptr;
  if (option != nullptr)
    throw UsageError(fmt::format("{} applies to layouts, and this source is a map", option));
}

std::vector<std::size_t> choose_tables(const Map& map, std::span<const std::string> layers) {
  std::vector<std::size_t> chosen;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < map.tables.size(); ++i) {
    const Table& table = map.tables[i];
    const auto names_it = [&](const std::string& name) { return table.is_named(name); };
    if (layers.empty() || std::any_of(layers.begin(), layers.end(), names_it)) chosen.push_back(i);
    if (std::find(names.begin(), names.end(), table.layer) == names.end()) names.push_back(table.layer);
  }
  for (const std::string& name : layers) {
    if (std::none_of(map.tables.begin(), map.tables.end(),
                     [&](const Table& t) { return t.is_named(name); })) {
      throw UsageError(
          fmt::format("--layer: there is no layer \"{}\"; the layers are: {}", name, listed(names)));
    }
  }
  return chosen;
}

}  // namespace

TableFilter::TableFilter(const Map& map, const QueryOptions& options)
    : map_(map), tables_(choose_tables(map, options.layers)), united_positions_(map.tables.size()) {
  refuse_layout_options(options);
  for (const std::size_t table : tables_)
    united_positions_[table] = unite_fields(fields_, map.tables[table].fields);
  where_ = Filter(options.where, fields_);
  if (!options.fields) return;
  const std::vector<Field> all = std::exchange(fields_, {});
  std::vector<std::uint32_t> positions(all.size(), dropped);
  for (const std::string& name : *options.fields) {
    if (options.segments && name == "segment") continue;  // Segments always have it.
    const std::uint32_t field = find_field(all, name, "--fields");
    if (positions[field] != dropped) continue;
    positions[field] = static_cast<std::uint32_t>(fields_.size());
    fields_.push_back(all[field]);
  }
  chosen_positions_ = std::move(positions);
}

bool TableFilter::keeps(std::size_t table, std::span<const Property> row) const {
  if (where_.keeps_all()) return true;
  const std::vector<std::uint32_t>& positions = united_positions_[table];
  return where_.keeps([&positions, &row](std::uint32_t field) {
    const auto found =
        std::find_if(row.begin(), row.end(), [&](const Property& p) { return positions[p.field] == field; });
    return found == row.end() ? Value() : found->value;
  });
}

void TableFilter::project(std::size_t table, std::vector<Property>& row) const {
  for (Property& property : row) property.field = united_positions_[table][property.field];
  if (!chosen_positions_) return;
  for (Property& property : row) property.field = (*chosen_positions_)[property.field];
  std::erase_if(row, [](const Property& p) { return p.field == dropped; });
  std::sort(row.begin(), row.end(), [](const Property& a, const Property& b) { return a.field < b.field; });
}

Table TableFilter::subset(std::size_t table) const {
  const Table& whole = map_.tables[table];
  if (where_.keeps_all() && !chosen_positions_) return whole;
  TableBuilder builder(whole.layer);
  builder.add_from(whole, [&](std::vector<Property>& row) {
    if (!keeps(table, row)) return false;
    if (chosen_positions_) project(table, row);
    return true;
  });
  return std::move(builder).finish(chosen_positions_ ? fields_ : whole.fields);
}

}  // namespace mullion::detail
