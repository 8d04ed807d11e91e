// What GDAL's shapefile driver leaves to its caller: finding the parts, in a zip too, noticing that they are
// truncated or don't agree, and doing without the .shx.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "io/maps/map_file.hpp"

namespace mullion::detail {

/// The parts, checked against each other. A .qix or .sbn is never among them, since a stale one hides shapes.
struct Shapefile {
  std::string layer;
  Blob shp;
  Blob shx;  ///< With the true extent in its header.
  std::optional<Blob> dbf;
  std::string prj;        ///< Empty if there is none.
  std::string encoding;   ///< As the .cpg file spells it, if there is one.
  bool has_stale_bounds;  ///< Whether some record has a vertex outside the bounds that it declares.
};

/// `file` is a .shp file, or a zip, whose shapefiles come in the order of their names.
void for_each_shapefile(const MapFile& file, Reporter& reporter,
                        const std::function<void(const Shapefile&)>& visit);

}  // namespace mullion::detail
