// GeoJSON: collections, features and bare geometries, one document or many. It is read without GDAL, which
// would lose the type and text of ids and all documents but the first, and takes longer to load than most
// files to read.
#pragma once

#include "io/maps/map_file.hpp"

namespace mullion::detail {

Map read_geojson(const MapFile& file, Reporter& reporter);

}  // namespace mullion::detail
