// Cuts the chosen tiles on all threads, from the whole world down, and goes no further where a tile is empty.
#pragma once

#include "io/tiles/tile_source.hpp"
#include "io/tiles/tile_spool.hpp"

namespace mullion::detail {

/// Adds the tiles that aren't empty to the spool, warns of large and of thinned ones, and returns the bounds
/// of what they show. Throws UsageError past `most_tiles`.
Box cut_pyramid(const TileSource& source, const TileChoice& choice, TileSpool& spool, Reporter& reporter);

}  // namespace mullion::detail
