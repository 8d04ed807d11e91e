// The formats that hits can be written in, by name and by extension.
#pragma once

#include <optional>
#include <string>

namespace mullion::detail {

enum class OutputFormat { geojson, geojson_sequence, csv, ids, gds, geopackage, flatgeobuf, shapefile };

inline bool is_text(OutputFormat format) { return format <= OutputFormat::ids; }

std::optional<OutputFormat> format_of_path(const std::string& path);

/// The format named by -f, or else by the path's extension, or else GeoJSON. Either may be empty.
OutputFormat choose_output_format(const std::string& name, const std::string& path);

}  // namespace mullion::detail
