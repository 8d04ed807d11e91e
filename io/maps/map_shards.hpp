// A map that is too large for one build, as several saved indexes. Each shard holds a stretch of the features
// in source order, and every table of the whole, so the shards put together give what the whole would.
#pragma once

#include <vector>

#include "engine/tiles/tile_shards.hpp"
#include "io/maps/map_file.hpp"

namespace mullion::detail {

/// Reads the files once to measure them, and those that the shard has a part of again. It never holds the
/// features of other shards.
Map read_shard(std::vector<MapFile> files, Shard shard, Reporter& reporter);

/// Replaces the shards of each build by one map, in the place of the first. Throws InputError if any is
/// missing, except that one alone is only warned of.
void unite_shards(std::vector<MapFile>& files, std::vector<Map>& maps, Reporter& reporter);

}  // namespace mullion::detail
