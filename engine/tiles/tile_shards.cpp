#include "engine/tiles/tile_shards.hpp"

#include <algorithm>
#include <queue>
#include <tuple>

namespace mullion::detail {
namespace {

// Measured on roads, in units of the time that one feature takes in one zoom.
constexpr std::uint64_t reading_cost = 2;
constexpr std::uint64_t tile_cost = 12;

/// More pieces balance better, but each reads its features again.
constexpr std::uint64_t pieces_per_shard = 4;

struct Weighed {
  std::uint64_t cost;
  std::uint64_t features;
  TilePiece piece;

  /// No two are equal, so the plan doesn't depend on how a library sorts.
  friend bool operator<(const Weighed& a, const Weighed& b) {
    return std::tuple(a.cost, a.piece.tile.z, a.piece.tile.x, a.piece.tile.y) <
           std::tuple(b.cost, b.piece.tile.z, b.piece.tile.x, b.piece.tile.y);
  }
};

Weighed weighed(const TileChoice& choice, const TilePiece& piece, std::uint64_t features) {
  std::uint64_t cost = reading_cost * features;
  for (std::uint32_t z = piece.tile.z; z <= (piece.is_alone ? piece.tile.z : choice.zooms().max); ++z) {
    if (const std::uint64_t tiles = choice.chosen_within(piece.tile, z); tiles > 0)
      cost += features + tile_cost * tiles;
  }
  return {cost, features, piece};
}

/// Splits the costliest piece into its top tile and its quarters until all are small, or can't be split.
std::vector<Weighed> pieces_of(const TileChoice& choice, std::uint32_t shards,
                               const std::function<std::uint64_t(const TileId&)>& features_in) {
  std::vector<Weighed> pieces;
  std::priority_queue<Weighed> open;
  std::uint64_t total = 0;
  const auto add = [&](const TilePiece& piece, std::uint64_t features) {
    if (features == 0) return;
    const Weighed added = weighed(choice, piece, features);
    total += added.cost;
    piece.is_alone || piece.tile.z == choice.zooms().max ? pieces.push_back(added) : open.push(added);
  };
  if (choice.reaches({})) add({{}, false}, features_in({}));
  while (!open.empty()) {
    const Weighed largest = open.top();
    open.pop();
    if (shards == 1 || largest.cost <= total / (pieces_per_shard * shards)) {
      pieces.push_back(largest);
      continue;
    }
    total -= largest.cost;
    const TileId tile = largest.piece.tile;
    if (choice.has(tile)) add({tile, true}, largest.features);
    for (std::uint32_t quarter = 0; quarter < 4; ++quarter) {
      if (choice.reaches(tile.child(quarter)))
        add({tile.child(quarter), false}, features_in(tile.child(quarter)));
    }
  }
  return pieces;
}

}  // namespace

// The costliest piece goes first, each to the shard that has least so far (Graham, 1969).
TileChoice share_of(TileChoice choice, Shard shard,
                    const std::function<std::uint64_t(const TileId&)>& features_in) {
  std::vector<Weighed> pieces = pieces_of(choice, shard.count, features_in);
  std::sort(pieces.rbegin(), pieces.rend());
  using Load = std::pair<std::uint64_t, std::uint32_t>;
  std::priority_queue<Load, std::vector<Load>, std::greater<>> loads;
  for (std::uint32_t i = 0; i < shard.count; ++i) loads.emplace(0, i);
  std::vector<TilePiece> own;
  for (const Weighed& next : pieces) {
    const auto [load, index] = loads.top();
    loads.pop();
    loads.emplace(load + next.cost, index);
    if (index == shard.index) own.push_back(next.piece);
  }
  choice.narrow_to(std::move(own));
  return choice;
}

}  // namespace mullion::detail
