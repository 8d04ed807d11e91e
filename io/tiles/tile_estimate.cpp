// Walks down the pyramid zoom by zoom with a sample of the tiles that hold something, each of which stands
// for a number of others (Knuth's estimate of a search tree, 1975). A tile's chance to stay in the sample
// goes by how many may lie below it, so that one large area among many points isn't missed.

#include "io/tiles/tile_estimate.hpp"

#include <algorithm>
#include <random>
#include <vector>

namespace mullion::detail {
namespace {

constexpr double sample_size = 2048;

struct Sample {
  TileId tile;
  double weight;
  std::shared_ptr<const TileFeatures> features;  ///< None while they are too many to read.
  double most_below = 0;                         ///< Bounds the tiles of the top zoom within it.
};

/// Returns whether the tile may hold something.
bool measure(Sample& sample, const TileSource& source, const TileChoice& choice) {
  const TileId& tile = sample.tile;
  if (!choice.reaches(tile)) return false;
  if (!sample.features) {
    const std::optional<std::uint64_t> count = choice.fills(tile) ? std::nullopt : source.count(tile);
    if (count == 0) return false;
    if (!count || *count <= few_features) sample.features = source.load(tile);
  }
  const std::uint32_t top = choice.zooms().max;
  sample.most_below = std::max(1.0, static_cast<double>(choice.chosen_within(tile, top)));
  if (sample.features)
    sample.most_below = std::min(sample.most_below, source.most_tiles_in(tile, *sample.features, top));
  return sample.most_below > 0;
}

double most_below(const std::vector<Sample>& samples) {
  double total = 0;
  for (const Sample& sample : samples) total += sample.weight * sample.most_below;
  return total;
}

/// Keeps one for every `step` of what may lie below, which leaves the expected weights as they were.
void thin(std::vector<Sample>& samples, std::mt19937& random) {
  if (static_cast<double>(samples.size()) <= sample_size) return;
  const double step = most_below(samples) / sample_size;
  std::vector<Sample> kept;
  for (Sample& sample : samples) {
    const double chance = std::min(1.0, sample.weight * sample.most_below / step);
    if (static_cast<double>(random()) * 0x1p-32 >= chance) continue;
    sample.weight /= chance;
    kept.push_back(std::move(sample));
  }
  samples = std::move(kept);
}

}  // namespace

bool exceeds(const TileSource& source, const TileChoice& choice, std::uint64_t limit) {
  const std::uint32_t top = choice.zooms().max;
  std::uint64_t chosen = 0;
  for (std::uint32_t z = 0; z <= top; ++z) chosen += choice.chosen_within({}, z);
  if (chosen <= limit) return false;

  auto room = static_cast<double>(limit);
  std::mt19937 random;
  std::vector<Sample> samples = {{{}, 1, nullptr}};
  if (!measure(samples.front(), source, choice)) return false;
  for (std::uint32_t z = 0;; ++z) {
    for (const Sample& sample : samples) room -= choice.has(sample.tile) ? sample.weight : 0;
    if (room < 0) return true;
    if (most_below(samples) * (top - z) <= room) return false;
    thin(samples, random);
    std::vector<Sample> children;
    for (const Sample& sample : samples) {
      for (std::uint32_t quarter = 0; quarter < 4; ++quarter) {
        Sample child{sample.tile.child(quarter), sample.weight, sample.features};
        if (measure(child, source, choice)) children.push_back(std::move(child));
      }
    }
    samples = std::move(children);
  }
}

}  // namespace mullion::detail
