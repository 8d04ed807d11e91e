#include "io/tiles/tileset.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/tiles/mercator.hpp"
#include "io/text/json_cursor.hpp"
#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

std::string members_of(const Metadata& rows, std::string_view separator = ",") {
  std::string out;
  for (const auto& [name, value] : rows) {
    out += fmt::format("{}{}:{}", out.empty() ? "" : separator, json_string(name), json_string(value));
  }
  return out;
}

Metadata read_members(JsonCursor& cursor) {
  Metadata rows;
  cursor.members([&](std::string_view key) {
    std::string& value = rows[std::string(key)];
    std::string unescaped;
    if (cursor.peek() != '"') return cursor.copy(value);
    value = cursor.string(unescaped);
  });
  return rows;
}

std::string layers_member(const Tileset& tileset) {
  std::string list;
  for (const VectorLayer& layer : tileset.layers) {
    list += fmt::format(R"({}{{"id":{},"description":"","minzoom":{},"maxzoom":{},"fields":{{{}}}}})",
                        list.empty() ? "" : ",", json_string(layer.name), tileset.zooms.min,
                        tileset.zooms.max, members_of(layer.fields));
  }
  return "\"vector_layers\":[" + list + "]";
}

std::vector<VectorLayer> parse_layers(const std::string& json, const std::string& path) {
  std::vector<VectorLayer> layers;
  const std::string list = parse_metadata_json(json, path)["vector_layers"];
  if (list.empty()) return layers;
  JsonCursor cursor(list, path);
  cursor.elements([&] {
    Metadata layer = read_members(cursor);
    layers.push_back({layer["id"], parse_metadata_json(layer["fields"], path)});
  });
  return layers;
}

}  // namespace

Tileset Tileset::from(const Metadata& rows, const std::string& path) {
  const auto row = [&](const std::string& name) { return rows.contains(name) ? rows.at(name) : ""; };
  const auto fail = [&](const std::string& name) {
    throw InputError(fmt::format("{}: the metadata has no valid {}", path, name));
  };
  const auto zoom = [&](const std::string& name) {
    const std::int64_t z = parse_integer(trimmed(row(name))).value_or(-1);
    if (z < 0 || z > max_zoom) fail(name);
    return static_cast<std::uint32_t>(z);
  };
  Tileset tileset;
  tileset.name = row("name");
  tileset.attribution = row("attribution");
  tileset.format = row("format");
  tileset.is_gzipped = row("compression") != "none";  // Other programs don't say, and compress.
  tileset.zooms = {zoom("minzoom"), zoom("maxzoom")};
  tileset.layers = parse_layers(row("json"), path + ", metadata");
  const std::string bounds = row("bounds");
  if (bounds.empty()) return tileset;
  std::vector<double> sides;
  for (const std::string_view text : split(bounds, ','))
    sides.push_back(parse_real(trimmed(text)).value_or(infinity));
  if (sides.size() != 4 || std::ranges::count(sides, infinity) > 0) fail("bounds");
  tileset.bounds = {{sides[0], sides[1]}, {sides[2], sides[3]}};
  return tileset;
}

Metadata Tileset::rows() const {
  Metadata rows = {{"name", name},
                   {"format", format},
                   {"compression", is_gzipped ? "gzip" : "none"},
                   {"type", "overlay"},
                   {"generator", "Mullion"},
                   {"minzoom", std::to_string(zooms.min)},
                   {"maxzoom", std::to_string(zooms.max)},
                   {"json", '{' + layers_member(*this) + '}'}};
  if (!attribution.empty()) rows["attribution"] = attribution;
  rows.insert(shard_rows.begin(), shard_rows.end());
  if (is_empty(bounds)) return rows;
  const auto [middle, zoom] = centre();
  rows["bounds"] =
      fmt::format("{:.7f},{:.7f},{:.7f},{:.7f}", bounds.min.x, bounds.min.y, bounds.max.x, bounds.max.y);
  rows["center"] = fmt::format("{:.7f},{:.7f},{}", middle.x, middle.y, zoom);
  return rows;
}

std::string Tileset::json_members() const {
  Metadata texts = {{"name", name}, {"type", "overlay"}, {"generator", "Mullion"}};
  if (!attribution.empty()) texts["attribution"] = attribution;
  return members_of(texts) + ',' + layers_member(*this);
}

Box Tileset::bounds_or_world() const { return is_empty(bounds) ? to_degrees(TileId{}.square()) : bounds; }

std::pair<Point, std::uint32_t> Tileset::centre() const {
  const auto [min, max] = to_mercator(bounds_or_world());
  const double fitting = std::floor(1 - std::log2(std::max(max.x - min.x, max.y - min.y)));
  return {to_degrees(Point{(min.x + max.x) / 2, (min.y + max.y) / 2}),
          static_cast<std::uint32_t>(std::clamp<double>(fitting, zooms.min, zooms.max))};
}

void Tileset::take_in(const Tileset& other) {
  zooms = {std::min(zooms.min, other.zooms.min), std::max(zooms.max, other.zooms.max)};
  bounds = united(bounds, other.bounds);
  for (const VectorLayer& layer : other.layers) {
    auto own = std::find_if(layers.begin(), layers.end(),
                            [&](const VectorLayer& l) { return l.name == layer.name; });
    if (own == layers.end()) own = layers.insert(own, layer);
    own->fields.insert(layer.fields.begin(), layer.fields.end());
  }
}

std::string metadata_json(const Metadata& rows) { return "{\n" + members_of(rows, ",\n") + "\n}\n"; }

Metadata parse_metadata_json(std::string_view text, const std::string& path) {
  JsonCursor cursor(text, path);
  return text.empty() ? Metadata() : read_members(cursor);
}

}  // namespace mullion::detail
