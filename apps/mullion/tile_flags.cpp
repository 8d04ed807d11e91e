#include "apps/mullion/tile_flags.hpp"

namespace mullion::cli {

FlagGroup vector_tile_flags() {
  return {"Vector tiles",
          {{"zoom", "MIN-MAX", "the zooms, from 0 to 24"},
           {"buffer", "N", "units around a tile of 4096; the default is 80"},
           {"simplify", "D", "units by which a line may stray; the default is 0.9"},
           {"max-tile-size", "BYTES", "remove a larger tile's smallest features"},
           {"wrap", "", "edges of more than 180 degrees cross the antimeridian"}}};
}

}  // namespace mullion::cli
