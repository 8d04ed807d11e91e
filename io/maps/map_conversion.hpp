// Brings a whole map into another CRS.
#pragma once

#include <span>
#include <string>

#include "io/maps/map_file.hpp"

namespace mullion::detail {

struct NamedCrs {
  std::string name;
  Crs crs;
};

/// Whether --layer picks this layer of the file.
bool is_asked_for(const MapFile& file, const std::string& layer);

/// The layer to whose CRS the others are converted: the first of those asked for that has one.
const NamedCrs& leading_layer(const MapFile& file, std::span<const NamedCrs> layers);

/// `crs` is that of `first_path`. If the map has none its coordinates stay, with a warning.
void convert_map(Map& map, const std::string& path, const Crs& crs, const std::string& first_path,
                 Reporter& reporter);

}  // namespace mullion::detail
