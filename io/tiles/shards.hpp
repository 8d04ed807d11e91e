// What marks an archive as one shard of a run, and joining all of them.
#pragma once

#include <span>
#include <string>

#include "engine/tiles/tile_shards.hpp"
#include "io/tiles/tile_source.hpp"

namespace mullion::detail {

/// "I/N". Nothing unless 0 <= I < N <= `most_shards`.
std::optional<Shard> parse_shard(std::string_view text);

/// Equal for the shards of one run, and different if the source's content or any option is.
std::string run_mark(const Source& source, const QueryOptions& query, const TileOptions& options,
                     const TileChoice& choice);

/// Writes what one run without shards would have. Throws InputError for a shard that is missing, repeated,
/// damaged or of another run.
void merge_shards(std::span<const std::string> paths, const std::string& output, Reporter& reporter);

}  // namespace mullion::detail
