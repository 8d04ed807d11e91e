#include "io/output/output_format.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>

#include "io/text/strings.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

struct Naming {
  std::string_view extension;
  OutputFormat format;
};

/// A format's first extension is also its name.
constexpr std::array<Naming, 15> namings{{
    {".geojson", OutputFormat::geojson},
    {".json", OutputFormat::geojson},
    {".geojsonseq", OutputFormat::geojson_sequence},
    {".geojsonl", OutputFormat::geojson_sequence},
    {".geojsons", OutputFormat::geojson_sequence},
    {".jsonl", OutputFormat::geojson_sequence},
    {".ndjson", OutputFormat::geojson_sequence},
    {".csv", OutputFormat::csv},
    {".ids", OutputFormat::ids},
    {".gds", OutputFormat::gds},
    {".gds2", OutputFormat::gds},
    {".gdsii", OutputFormat::gds},
    {".gpkg", OutputFormat::geopackage},
    {".fgb", OutputFormat::flatgeobuf},
    {".shp", OutputFormat::shapefile},
}};

std::optional<OutputFormat> format_of(std::string_view extension) {
  const std::string key = lower_case(extension);
  const auto* found =
      std::find_if(namings.begin(), namings.end(), [&](const Naming& n) { return n.extension == key; });
  return found == namings.end() ? std::nullopt : std::optional(found->format);
}

}  // namespace

std::optional<OutputFormat> format_of_path(const std::string& path) {
  return format_of(std::filesystem::path(path).extension().string());
}

OutputFormat choose_output_format(const std::string& name, const std::string& path) {
  const std::string extension = std::filesystem::path(path).extension();
  const std::optional<OutputFormat> by_path = format_of(extension);
  if (name.empty()) {
    if (by_path || extension.empty() || extension == ".txt") return by_path.value_or(OutputFormat::geojson);
    throw UsageError(
        fmt::format("-o {}: the extension names no format that Mullion writes; use .geojson, "
                    ".geojsonseq, .csv, .ids, .gpkg, .fgb, .shp or .gds, or give -f",
                    path));
  }
  const std::optional<OutputFormat> by_name = format_of("." + name);
  if (!by_name || (*by_name > OutputFormat::gds && by_name != by_path)) {
    throw UsageError(
        fmt::format("-f {}: the formats are geojson, geojsonseq, csv and ids; others go by the "
                    "extension of -o",
                    name));
  }
  if (by_path && !is_text(*by_path) && by_path != by_name) {
    throw UsageError(fmt::format("-f {} contradicts the extension of {}", name, path));
  }
  return *by_name;
}

}  // namespace mullion::detail
