// Brings a whole map into another CRS.
#pragma once

#include <string>

#include "io/maps/map.hpp"
#include "io/source/reporter.hpp"

namespace mullion::detail {

/// `crs` is that of `first_path`. If either CRS is unknown the coordinates stay, with a warning.
void convert_map(Map& map, const std::string& path, const Crs& crs, const std::string& first_path,
                 Reporter& reporter);

}  // namespace mullion::detail
