// Dividing a run among machines that don't talk to each other: each works out the same plan, and takes its
// part.
#pragma once

#include <cstdint>
#include <functional>

#include "engine/tiles/tile_choice.hpp"

namespace mullion::detail {

struct Shard {
  std::uint32_t index;  ///< From 0.
  std::uint32_t count;
};

inline constexpr std::uint32_t most_shards = 100'000;

/// The part of the chosen tiles that falls to a shard. The parts don't overlap, have every tile that may hold
/// a feature, and take about equally long. `features_in` bounds the number in a tile from above.
TileChoice share_of(TileChoice choice, Shard shard,
                    const std::function<std::uint64_t(const TileId&)>& features_in);

}  // namespace mullion::detail
