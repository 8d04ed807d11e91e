// One run of `mullion tiles --grid`: a clipped file COL_ROW for each tile that holds something, and a
// manifest.
#pragma once

#include <optional>
#include <string>

#include "io/files/output_folder.hpp"
#include "io/grid/plane_grid.hpp"
#include "io/source/reporter.hpp"

namespace mullion::detail {

enum class GridFormat { gds, geojson, png };

struct GridRequest {
  std::string path;
  PlaneGrid grid;
  std::optional<GridFormat> format = {};  ///< By default GDSII for a layout, and GeoJSON for a map.
  int pixels = 512;                       ///< Of the longer side of a PNG.
};

class GridJob {
 public:
  /// Refuses an output that can't be written, before any time goes into reading a source.
  explicit GridJob(GridRequest request);

  /// Replaces the folder in one step. Throws UsageError for a map in a geographic CRS.
  void run(const Source& source, QueryOptions query, Reporter& reporter);

 private:
  GridRequest request_;
  OutputFolder folder_;
};

}  // namespace mullion::detail
