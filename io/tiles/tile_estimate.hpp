// How many tiles a run would cut, in a fraction of a second, so that a hopeless one ends at once.
#pragma once

#include "engine/tiles/tile_choice.hpp"
#include "io/tiles/tile_source.hpp"

namespace mullion::detail {

/// Whether more than `limit` of the chosen tiles meet a feature. It may err within a few percent of the
/// limit.
bool exceeds(const TileSource& source, const TileChoice& choice, std::uint64_t limit);

}  // namespace mullion::detail
