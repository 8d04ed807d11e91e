#include "io/output/info_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/maps/crs.hpp"
#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"

namespace mullion::detail {
namespace {

std::string_view name_of(FieldType type) {
  constexpr std::array<std::string_view, 9> names = {"text", "integer",  "real", "boolean", "date",
                                                     "time", "datetime", "json", "mixed"};
  return names.at(static_cast<std::size_t>(type));
}

std::string_view noun_of(SourceKind kind) { return kind == SourceKind::map ? "feature" : "shape"; }

std::string number_text(double value) {
  std::string text;
  append_number(text, value);
  return text;
}

/// A layout's counts saturate rather than overflow, and so does their sum.
std::uint64_t total_count(const SourceInfo& info) {
  std::uint64_t total = 0;
  for (const LayerInfo& layer : info.layers) total += std::min(layer.count, UINT64_MAX - total);
  return total;
}

bool awaits_top(SourceKind kind, const SourceInfo& info) {
  return kind == SourceKind::layout && info.top.empty() && !info.top_cells.empty();
}

std::string crs_text(const Crs& crs) {
  if (!is_known(crs)) return "unknown";
  if (crs.code.empty() && crs.name == "unknown") return "defined, without a name";  // PROJ's word for that.
  return crs.code.empty() ? crs.name : fmt::format("{} ({})", crs.name, crs.code);
}

std::string layers_text(SourceKind kind, const std::vector<LayerInfo>& layers) {
  std::size_t name_width = 0;
  std::size_t count_width = 0;
  for (const LayerInfo& layer : layers) {
    name_width = std::max(name_width, layer.name.size());
    count_width = std::max(count_width, with_commas(layer.count).size());
  }
  std::string text;
  for (const LayerInfo& layer : layers) {
    text += fmt::format("  {:{}}  {:{}}{}", layer.name, name_width, "",
                        count_width - with_commas(layer.count).size(), counted(layer.count, noun_of(kind)));
    if (layer.segments.value_or(0) > 0) text += ", " + counted(*layer.segments, "segment");
    if (layer.labels.value_or(0) > 0) text += ", " + counted(*layer.labels, "label");
    if (!layer.layer_name.empty()) text += "  (" + layer.layer_name + ")";
    text += '\n';
    for (const Field& field : layer.fields)
      text += fmt::format("    {}: {}\n", field.name, name_of(field.type));
  }
  return text;
}

std::string string_or_null(std::string_view text) { return text.empty() ? "null" : json_string(text); }

std::string box_json(const Box& box) { return is_empty(box) ? "null" : fmt::format("[{}]", box_text(box)); }

std::string layer_json(SourceKind kind, const LayerInfo& layer) {
  std::string json =
      fmt::format(R"({{"name": {}, "{}s": {})", json_string(layer.name), noun_of(kind), layer.count);
  if (!layer.layer_name.empty()) json += R"(, "layer_name": )" + json_string(layer.layer_name);
  if (layer.segments) json += fmt::format(R"(, "segments": {})", *layer.segments);
  if (layer.labels) json += fmt::format(R"(, "labels": {})", *layer.labels);
  json += fmt::format(R"(, "extent": {})", box_json(layer.extent));
  if (kind == SourceKind::map) {
    std::vector<std::string> fields;
    for (const Field& field : layer.fields) {
      fields.push_back(
          fmt::format(R"({{"name": {}, "type": "{}"}})", json_string(field.name), name_of(field.type)));
    }
    json += fmt::format(R"(, "fields": [{}])", fmt::join(fields, ", "));
  }
  return json + '}';
}

}  // namespace

std::string info_as_text(SourceKind kind, const Crs& crs, const SourceInfo& info) {
  std::string text;
  const auto line = [&](std::string_view label, std::string_view value) {
    text += fmt::format("{:11}{}\n", label, value);
  };
  line("Format", info.format);
  if (kind == SourceKind::map) {
    line("CRS", crs_text(crs));
  } else {
    line("Unit", number_text(info.unit) + " µm");
    line("Cells", with_commas(info.cells));
    if (!info.top.empty()) line("Top cell", info.top);
    if (info.top_cells.size() > 1) line("Top cells", fmt::to_string(fmt::join(info.top_cells, ", ")));
  }
  if (awaits_top(kind, info)) return text + "Choose one with --top to see its extent and layers.\n";
  line("Extent", is_empty(info.extent) ? "empty" : box_text(info.extent));
  line(kind == SourceKind::map ? "Features" : "Shapes", with_commas(total_count(info)));
  line("Layers", with_commas(info.layers.size()));
  return text + layers_text(kind, info.layers);
}

std::string info_as_json(SourceKind kind, const Crs& crs, const SourceInfo& info) {
  std::string json = "{\n";
  const auto member = [&](std::string_view key, const auto& value) {
    json += fmt::format("  \"{}\": {},\n", key, value);
  };
  member("kind", json_string(kind == SourceKind::map ? "map" : "layout"));
  member("format", json_string(info.format));
  if (kind == SourceKind::map) {
    member("crs", !is_known(crs) ? "null"
                                 : fmt::format(R"({{"name": {}, "code": {}, "geographic": {}, "wkt": {}}})",
                                               json_string(crs.name), string_or_null(crs.code),
                                               crs.geographic, string_or_null(crs.wkt)));
  } else {
    std::vector<std::string> top_cells(info.top_cells.size());
    std::transform(info.top_cells.begin(), info.top_cells.end(), top_cells.begin(), json_string);
    member("unit", number_text(info.unit));
    member("cells", info.cells);
    member("top_cells", fmt::format("[{}]", fmt::join(top_cells, ", ")));
    member("top", string_or_null(info.top));
  }
  member("extent", box_json(info.extent));
  member(fmt::format("{}s", noun_of(kind)),
         awaits_top(kind, info) ? "null" : std::to_string(total_count(info)));
  std::vector<std::string> layers;
  for (const LayerInfo& layer : info.layers) layers.push_back("\n    " + layer_json(kind, layer));
  return json + fmt::format("  \"layers\": [{}\n  ]\n}}\n", fmt::join(layers, ","));
}

}  // namespace mullion::detail
