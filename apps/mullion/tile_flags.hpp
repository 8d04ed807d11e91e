// The flags that shape a vector tile, which `tiles` and `serve` share.
#pragma once

#include <optional>

#include "apps/mullion/arguments.hpp"
#include "io/tiles/tile_source.hpp"

namespace mullion::cli {

FlagGroup vector_tile_flags();

std::optional<detail::Zooms> zooms_of(const Arguments& arguments);

detail::TileOptions tile_options(const Arguments& arguments,
                                 detail::TileFormat format = detail::TileFormat::mvt);

}  // namespace mullion::cli
