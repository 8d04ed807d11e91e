// Makes one map of those of several files.
#pragma once

#include <span>
#include <vector>

#include "io/maps/map_file.hpp"

namespace mullion::detail {

/// Converts the maps to the first one's CRS, names their layers, and joins the tables that are alike.
Map unite_maps(std::span<const MapFile> files, std::vector<Map> maps, Reporter& reporter);

}  // namespace mullion::detail
