// What the flags say about vector tiles and grids.
#pragma once

#include <optional>
#include <string>

#include "io/flags/flag_values.hpp"
#include "io/grid/grid_job.hpp"
#include "io/tiles/tile_job.hpp"

namespace mullion::detail {

std::optional<Zooms> zooms_of(const FlagValues& flags);

std::optional<Shard> shard_of(const FlagValues& flags);

TileOptions tile_options(const FlagValues& flags, TileFormat format = TileFormat::mvt);

TileRequest tile_request_of(const FlagValues& flags, const std::string& path);
GridRequest grid_request_of(const FlagValues& flags, const std::string& path);

}  // namespace mullion::detail
