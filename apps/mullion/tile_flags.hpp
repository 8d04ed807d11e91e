// The flags that shape a vector tile, which `tiles` and `serve` share.
#pragma once

#include "apps/mullion/arguments.hpp"
#include "io/flags/tile_flags.hpp"

namespace mullion::cli {

FlagGroup vector_tile_flags();

}  // namespace mullion::cli
