// Reads a map file through the one GDAL driver that its content calls for. No other driver gets to see it, so
// it can't pose as a format that refers to further files or to URLs.
#pragma once

#include "io/maps/map_file.hpp"

namespace mullion::detail {

/// One map for each layer, since each has its own CRS.
std::vector<Map> read_with_gdal(const MapFile& file, Reporter& reporter);

}  // namespace mullion::detail
