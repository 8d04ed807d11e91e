// OpenStreetMap XML as Overpass and editors save it. GDAL expects nodes, then ways, then relations, each
// once, and drops in silence what it can't put together.
#pragma once

#include <optional>

#include "io/maps/map_file.hpp"

namespace mullion::detail {

/// Warns of what will be missing. Returns the content in the form that GDAL expects, unless it already has
/// that form or isn't XML.
std::optional<Blob> tidied_osm_xml(const MapFile& file, Reporter& reporter);

}  // namespace mullion::detail
