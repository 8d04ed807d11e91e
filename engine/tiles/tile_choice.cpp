#include "engine/tiles/tile_choice.hpp"

#include <algorithm>

#include "engine/tiles/mercator.hpp"

namespace mullion::detail {

TileChoice::TileChoice(Zooms zooms, const Box& window) : zooms_(zooms), ranges_(zooms.max + 1) {
  Box box = to_mercator(window);
  if (window.min.x > window.max.x) box.max.x += 1;
  const double turns = std::floor(box.min.x);
  box.min.x -= turns;
  box.max.x -= turns;
  for (std::uint32_t z = zooms.min; z <= zooms.max; ++z) {
    const std::uint32_t last = (1U << z) - 1;
    const auto place = [&](double at) {
      return static_cast<std::uint32_t>(std::clamp<double>(std::ldexp(at, static_cast<int>(z)), 0, last));
    };
    TileRange range{z, place(box.min.x), place(box.max.x), place(box.min.y), place(box.max.y)};
    ranges_[z].push_back(range);
    if (box.max.x <= 1 || range.min_x == 0) continue;
    range.max_x = std::min(place(box.max.x - 1), range.min_x - 1);
    range.min_x = 0;
    ranges_[z].push_back(range);
  }
}

TileChoice::TileChoice(Zooms zooms, std::span<const TileId> tiles) : zooms_(zooms) {
  for (const TileId& tile : tiles) listed_.push_back(tile_number(tile));
  std::sort(listed_.begin(), listed_.end());
  listed_.erase(std::unique(listed_.begin(), listed_.end()), listed_.end());
}

bool TileChoice::reaches(const TileId& tile) const {
  for (std::uint32_t z = std::max(tile.z, zooms_.min); z <= zooms_.max; ++z) {
    if (chosen_within(tile, z) > 0) return true;
  }
  return false;
}

bool TileChoice::fills(const TileId& tile) const {
  for (std::uint32_t z = std::max(tile.z, zooms_.min); z <= zooms_.max; ++z) {
    if (chosen_within(tile, z) >> 2 * (z - tile.z) != 0) return true;
  }
  return false;
}

std::uint64_t TileChoice::chosen_within(const TileId& tile, std::uint32_t z) const {
  if (!pieces_) return named_within(tile, z);
  const auto holds = [](const TileId& outer, const TileId& inner) {
    return outer.z <= inner.z && inner.x >> (inner.z - outer.z) == outer.x &&
           inner.y >> (inner.z - outer.z) == outer.y;
  };
  std::uint64_t count = 0;
  for (const auto& [top, is_alone] : *pieces_) {
    if (!is_alone && holds(top, tile)) return named_within(tile, z);
    if (holds(tile, top) && (is_alone ? top.z == z : top.z <= z)) count += named_within(top, z);
  }
  return count;
}

std::uint64_t TileChoice::named_within(const TileId& tile, std::uint32_t z) const {
  if (z > zooms_.max) return 0;
  const std::uint32_t depth = z - tile.z;
  if (ranges_.empty()) {
    // A Hilbert curve passes all of a tile before it leaves it.
    const std::uint64_t first =
        first_tile_number(z) + ((tile_number(tile) - first_tile_number(tile.z)) << 2 * depth);
    const auto begin = std::lower_bound(listed_.begin(), listed_.end(), first);
    return std::lower_bound(begin, listed_.end(), first + (std::uint64_t{1} << 2 * depth)) - begin;
  }
  const auto shared = [depth](std::uint32_t place, std::uint32_t min, std::uint32_t max) -> std::uint64_t {
    const std::uint32_t begin = std::max(place << depth, min);
    const std::uint32_t end = std::min((place + 1) << depth, max + 1);
    return end > begin ? end - begin : 0;
  };
  std::uint64_t count = 0;
  for (const TileRange& range : ranges_[z]) {
    count += shared(tile.x, range.min_x, range.max_x) * shared(tile.y, range.min_y, range.max_y);
  }
  return count;
}

std::vector<TileRange> TileChoice::ranges() const {
  std::vector<TileRange> all;
  for (const std::vector<TileRange>& of_zoom : ranges_) all.insert(all.end(), of_zoom.begin(), of_zoom.end());
  for (const std::uint64_t number : listed_) {
    const auto [z, x, y] = numbered_tile(number);
    all.push_back({z, x, x, y, y});
  }
  return all;
}

}  // namespace mullion::detail
