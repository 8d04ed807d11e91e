#include "io/maps/saved_map.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/tiles/tile_shards.hpp"
#include "io/files/input_file.hpp"
#include "io/maps/value_coding.hpp"
#include "io/text/encoding.hpp"

namespace mullion::detail {
namespace {

constexpr std::string_view catalogue_section = "map";
constexpr std::string_view flags_section = "map.flags";
constexpr std::string_view shard_section = "map.shard";

constexpr std::byte joins_others{1};
constexpr std::byte has_negative_ids{2};

std::string section_name(std::size_t table, std::string_view part) {
  return fmt::format("map.{}.{}", table, part);
}

Blob catalogue_of(const Map& map) {
  std::vector<std::byte> out;
  const auto put_text = [&](std::string_view text) { put_value(out, text); };
  for (const std::string* text : {&map.format, &map.crs.name, &map.crs.code, &map.crs.wkt}) put_text(*text);
  put_value(out, map.crs.geographic);
  put_varint(out, map.tables.size());
  for (const Table& table : map.tables) {
    put_text(table.layer);
    put_text(table.alias);
    put_varint(out, static_cast<std::uint64_t>(table.id_type));
    put_varint(out, table.segments);
    const auto& [min, max] = table.extent;
    for (const double side : {min.x, min.y, max.x, max.y}) put_value(out, side);
    put_varint(out, table.fields.size());
    for (const Field& field : table.fields) {
      put_text(field.name);
      put_varint(out, static_cast<std::uint64_t>(field.type));
    }
    put_varint(out, table.origins.size());
    for (const Origin& origin : table.origins) {
      put_text(origin.file);
      put_varint(out, origin.first);
    }
  }
  return Blob(std::move(out));
}

Blob flags_of(const Map& map) {
  std::vector<std::byte> flags(map.tables.size());
  for (std::size_t i = 0; i < flags.size(); ++i) {
    if (map.tables[i].joins_others == true) flags[i] |= joins_others;
    if (map.tables[i].has_negative_ids) flags[i] |= has_negative_ids;
  }
  return Blob(std::move(flags));
}

void read_flags(std::span<const std::byte> flags, Map& map) {
  if (flags.size() != map.tables.size()) throw_damaged("the flags aren't those of the tables");
  for (std::size_t i = 0; i < flags.size(); ++i) {
    map.tables[i].joins_others = (flags[i] & joins_others) == joins_others;
    map.tables[i].has_negative_ids = (flags[i] & has_negative_ids) == has_negative_ids;
  }
}

ShardMark read_shard_mark(const Blob& section) {
  const auto numbers = checked_range(section.view().as<std::uint64_t>(), 0, 3);
  if (numbers[0] >= numbers[1] || numbers[1] > most_shards) throw_damaged("the shard has no place");
  return {static_cast<std::uint32_t>(numbers[0]), static_cast<std::uint32_t>(numbers[1]), numbers[2]};
}

std::string read_text(ValueReader& in) { return std::string(in.value_as<std::string_view>()); }

FieldType read_type(ValueReader& in) {
  const std::uint64_t type = in.varint();
  if (type > static_cast<std::uint64_t>(FieldType::mixed)) throw_damaged("a field has an unknown type");
  return static_cast<FieldType>(type);
}

/// Braced lists are evaluated from left to right, which the reads here rely on.
Table read_description(ValueReader& in) {
  Table table;
  table.layer = read_text(in);
  table.alias = read_text(in);
  table.id_type = read_type(in);
  table.segments = in.varint();
  table.extent = {{in.value_as<double>(), in.value_as<double>()},
                  {in.value_as<double>(), in.value_as<double>()}};
  for (std::uint64_t left = in.varint(); left > 0; --left)
    table.fields.push_back({read_text(in), read_type(in)});
  for (std::uint64_t left = in.varint(); left > 0; --left) {
    table.origins.push_back({read_text(in), static_cast<std::uint32_t>(in.varint())});
  }
  return table;
}

void attach_sections(const SavedFile& file, std::size_t number, Table& table) {
  const auto section = [&](std::string_view part) { return file.section(section_name(number, part)); };
  table.shapes = FeatureShapes({section("starts"), section("nodes"), section("points"), section("z")});
  table.rows = {section("row_starts"), section("rows")};
  if (file.has_current_trees()) table.trees = {section("boxes"), section("runs"), section("forms")};
  if (file.find(section_name(number, "segments")))
    table.segment_trees = {section("segments"), section("places")};
}

void expect_same(const Blob& stored, const Blob& rebuilt) {
  if (as_text(stored) != as_text(rebuilt)) throw_damaged("the trees don't belong to their geometry");
}

bool is_sound(const Value& value) {
  const auto* text = std::get_if<std::string_view>(&value);
  return text == nullptr || is_utf8(*text);
}

}  // namespace

void save_map(const Map& map, SavedWriter& out) {
  out.add(std::string(catalogue_section), catalogue_of(map));
  out.add(std::string(flags_section), flags_of(map));
  if (const std::optional<ShardMark>& mark = map.shard)
    out.add(std::string(shard_section),
            Blob(std::vector<std::uint64_t>{mark->index, mark->count, mark->build}));
  for (std::size_t i = 0; i < map.tables.size(); ++i) {
    const Table& table = map.tables[i];
    const FeatureShapes::Blobs& shapes = table.shapes.blobs();
    out.add(section_name(i, "starts"), shapes.starts);
    out.add(section_name(i, "nodes"), shapes.nodes);
    out.add(section_name(i, "points"), shapes.points);
    out.add(section_name(i, "z"), shapes.z);
    out.add(section_name(i, "row_starts"), table.rows.starts);
    out.add(section_name(i, "rows"), table.rows.bytes);
    if (table.trees) {
      out.add_tree(section_name(i, "boxes"), table.trees->boxes);
      out.add_tree(section_name(i, "runs"), table.trees->runs);
      out.add_tree(section_name(i, "forms"), table.trees->forms);
    }
    if (table.segment_trees) {
      out.add_tree(section_name(i, "segments"), table.segment_trees->trees);
      out.add_tree(section_name(i, "places"), table.segment_trees->places);
    }
  }
}

Map load_map(const SavedFile& file) try {
  // Unlike the bulk, the catalogue is small enough to check on every opening.
  const Blob catalogue = file.checked_section(catalogue_section);
  ValueReader in(catalogue.bytes());
  Map map{read_text(in), {read_text(in), read_text(in), read_text(in), in.value_as<bool>()}, {}};
  for (std::uint64_t left = in.varint(); left > 0; --left) {
    map.tables.push_back(read_description(in));
    attach_sections(file, map.tables.size() - 1, map.tables.back());
    map.tables.back().checksum = file.checksum() + map.tables.size();
  }
  if (file.find(flags_section)) read_flags(file.checked_section(flags_section).bytes(), map);
  if (file.find(shard_section)) map.shard = read_shard_mark(file.checked_section(shard_section));
  return map;
} catch (const DamagedData& error) {
  throw InputError(fmt::format("{}: {}", file.path(), error.what()));
}

void verify_table(const Table& table) {
  const std::span<const Point> points = table.shapes.points();
  if (!is_finite(points)) {
    throw_damaged("a coordinate isn't finite");
  }
  std::uint64_t segments = 0;
  std::vector<Property> properties;
  for (std::uint32_t feature = 0; feature < table.shapes.size(); ++feature) {
    segments += segment_count(table.shapes.at(feature));
    if (!is_sound(table.read_row(feature, properties)) ||
        !std::all_of(properties.begin(), properties.end(),
                     [](const Property& p) { return is_sound(p.value); })) {
      throw_damaged("an attribute isn't UTF-8");
    }
  }
  if (segments != table.segments || bounds(points) != table.extent)
    throw_damaged("the catalogue's totals are wrong");
  // A build is deterministic, so sound trees are the very bytes that it gives again.
  if (table.trees) {
    const FeatureTrees rebuilt = FeatureIndex::build(table.shapes);
    expect_same(table.trees->boxes, rebuilt.boxes);
    expect_same(table.trees->runs, rebuilt.runs);
    expect_same(table.trees->forms, rebuilt.forms);
  }
  if (table.segment_trees) {
    const FeatureSegmentTrees rebuilt = FeatureSegments::build(table.shapes);
    expect_same(table.segment_trees->trees, rebuilt.trees);
    expect_same(table.segment_trees->places, rebuilt.places);
  }
}

}  // namespace mullion::detail
