// A CSV file whose rows have a geometry in well-known text, or a longitude and a latitude. The rows are read
// like those of a windows file.
#pragma once

#include "io/maps/map_file.hpp"

namespace mullion::detail {

Map read_wkt_table(const MapFile& file, Reporter& reporter);

}  // namespace mullion::detail
