// Pictures for a viewer that pans and zooms over tiles.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/tiles/tile_id.hpp"
#include "io/source/reporter.hpp"
#include "io/source/source.hpp"

namespace mullion::detail {

class Painter;
class Placement;

struct LayerColour {
  std::string layer;   ///< As --layer takes it.
  std::string colour;  ///< "#rrggbb".
};

/// Of the chosen layers, in stacking order. A layer's colour doesn't depend on which are chosen.
std::vector<LayerColour> layer_colours(const Source& source, const QueryOptions& options);

/// For layouts and maps that aren't on earth: the square, in the source's units, that tile 0/0/0 shows. Row 0
/// is at the top.
Box tile_world(const Box& extent);

/// Any thread may call it.
/// Maps on earth are drawn in Web Mercator. All else is drawn over the `tile_world` of the source's extent
/// with no layer, net or condition chosen.
class TilePainter {
 public:
  /// Borrows the source and the reporter.
  TilePainter(const Source& source, const QueryOptions& options, Reporter& reporter);
  TilePainter(const TilePainter&) = delete;
  TilePainter& operator=(const TilePainter&) = delete;
  ~TilePainter();

  /// On a transparent background, for a dark page.
  [[nodiscard]] std::string png(const TileId& tile, int size = 256) const;

 private:
  Box world_;
  std::unique_ptr<Placement> placement_;
  std::unique_ptr<Painter> painter_;
};

}  // namespace mullion::detail
