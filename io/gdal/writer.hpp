// Writes hits as a GeoPackage, FlatGeobuf or shapefile, with the same columns as CSV.
#pragma once

#include <memory>

#include "io/gdal/gdal_module.hpp"

namespace mullion::detail {

/// The writer must stay on the thread that made it.
std::unique_ptr<HitWriter> make_writer(const HitFile& file, Reporter& reporter);

}  // namespace mullion::detail
