#include "io/maps/map_union.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "io/maps/crs.hpp"
#include "io/maps/map_conversion.hpp"
#include "io/maps/repeats.hpp"
#include "io/maps/table_builder.hpp"

namespace mullion::detail {
namespace {

std::set<std::string> field_names(const Map& map, const std::string& layer) {
  std::set<std::string> names;
  for (const Table& table : map.tables) {
    if (table.layer != layer) continue;
    for (const Field& field : table.fields) names.insert(field.name);
  }
  return names;
}

/// Applies NAME=FILE, and says which tables may join others.
void name_own_layers(const MapFile& file, Map& map) {
  const bool has_one_layer =
      std::ranges::all_of(map.tables, [&](const Table& table) { return table.layer == map.tables[0].layer; });
  for (Table& table : map.tables) {
    table.joins_others = file.name.empty() && table.joins_others.value_or(has_one_layer);
    if (!file.name.empty()) table.alias = std::exchange(table.layer, file.name);
  }
}

/// Gives files of one layer the name of the first with the same fields, within saved indexes too.
void name_common_layers(std::span<Map> maps) {
  std::map<std::set<std::string>, std::pair<const Map*, const Table*>> firsts;
  for (Map& map : maps) {
    std::map<std::string, std::set<std::string>> fields;
    std::map<std::set<std::string>, int> layers_with;
    for (const Table& table : map.tables) {
      if (table.joins_others == true && !fields.contains(table.layer))
        ++layers_with[fields[table.layer] = field_names(map, table.layer)];
    }
    for (Table& table : map.tables) {
      // Layers that only --fields has made alike stay apart.
      if (table.joins_others != true || layers_with[fields[table.layer]] > 1) continue;
      const auto [first_map, first] = firsts.try_emplace(fields[table.layer], &map, &table).first->second;
      if (first_map == &map) continue;
      table.layer = first->layer;
      table.alias = first->alias;
    }
  }
}

bool is_all_null(const Table& table, std::uint32_t field) {
  std::vector<Property> row;
  for (std::uint32_t feature = 0; feature < table.shapes.size(); ++feature) {
    table.read_row(feature, row);
    if (std::ranges::any_of(row, [&](const Property& p) { return p.field == field && p.value != Value(); }))
      return false;
  }
  return true;
}

/// A field of nothing but nulls passes for text, and takes the type that it has in another file.
void type_null_fields(std::span<Table> tables) {
  std::map<std::string, FieldType> types;
  for (const Table& table : tables) {
    for (const Field& field : table.fields) {
      if (field.type != FieldType::text) types.emplace(field.name, field.type);
    }
  }
  for (Table& table : tables) {
    for (std::uint32_t i = 0; i < table.fields.size(); ++i) {
      Field& field = table.fields[i];
      const auto known = types.find(field.name);
      if (field.type == FieldType::text && known != types.end() && is_all_null(table, i))
        field.type = known->second;
    }
  }
}

/// Saved tables stay apart, since joining would copy them and lose their trees.
bool can_join(const Table& a, const Table& b) {
  return a.layer == b.layer && a.alias == b.alias && a.joins_others == b.joins_others && !a.checksum &&
         !b.checksum &&
         std::equal(a.fields.begin(), a.fields.end(), b.fields.begin(), b.fields.end(),
                    [](const Field& x, const Field& y) { return x.name == y.name; });
}

/// One table means one index, and so one search a window.
Table join(std::span<Table> tables) {
  if (tables.size() == 1) return std::move(tables.front());
  TableBuilder builder(tables.front().layer);
  std::size_t points = 0;
  for (const Table& table : tables) points += table.shapes.points().size();
  builder.reserve_points(points);
  std::vector<Field> fields;
  Box extent = empty_box;
  for (Table& table : tables) {
    unite_fields(fields, table.fields);
    extent = united(extent, table.extent);
    builder.add_from(table, [](std::vector<Property>&) { return true; });
    table.shapes = {};
    table.rows = {};
  }
  Table joined = std::move(builder).finish(std::move(fields));
  joined.extent = extent;
  return joined;
}

}  // namespace

Map unite_maps(std::span<const MapFile> files, std::vector<Map> maps, Reporter& reporter) {
  const auto leader = std::ranges::max_element(maps, {}, [](const Map& map) { return is_known(map.crs); });
  Map whole{maps.front().format, leader->crs, {}, maps.front().shard};
  std::set<std::string> formats = {whole.format};
  for (std::size_t i = 0; i < maps.size(); ++i) {
    convert_map(maps[i], files[i].path, whole.crs, files[leader - maps.begin()].path, reporter);
    if (formats.insert(maps[i].format).second) whole.format += ", " + maps[i].format;
  }
  for (std::size_t i = 0; i < maps.size(); ++i) name_own_layers(files[i], maps[i]);
  name_common_layers(maps);
  mark_repeats(files, maps, reporter);

  std::vector<Table> tables;
  for (Map& map : maps) std::move(map.tables.begin(), map.tables.end(), std::back_inserter(tables));
  type_null_fields(tables);
  for (auto first = tables.begin(); first != tables.end();) {
    const auto last =
        std::find_if(first + 1, tables.end(), [&](const Table& t) { return !can_join(*first, t); });
    whole.tables.push_back(join({first, last}));
    first = last;
  }
  return whole;
}

}  // namespace mullion::detail
