// A CRS definition can make PROJ read a grid, a model or a list of definitions from any path, as soon as it
// is parsed. So each is vetted before GDAL sees it.
#pragma once

#include <string_view>

namespace mullion::detail {

/// The cause for a refusal.
inline constexpr std::string_view crs_names_a_file = "a CRS refers to a file, which Mullion doesn't follow";

/// The bare name of a grid is allowed, for PROJ to find among its own.
bool names_a_file(std::string_view definition);

/// The same for the CRS in the header of a FlatGeobuf file.
bool flatgeobuf_names_a_file(std::string_view content);

}  // namespace mullion::detail
