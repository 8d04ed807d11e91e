#include "io/grid/plane_grid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "engine/parallel/tasks.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

struct Block {
  GridTile first;
  GridTile last;

  [[nodiscard]] bool is_one_tile() const { return first.column == last.column && first.row == last.row; }

  [[nodiscard]] std::pair<Block, Block> halves() const {
    const auto axis = last.column - first.column >= last.row - first.row ? &GridTile::column : &GridTile::row;
    std::pair<Block, Block> both{*this, *this};
    both.first.last.*axis = first.*axis + (last.*axis - first.*axis) / 2;
    both.second.first.*axis = both.first.last.*axis + 1;
    return both;
  }
};

/// Halves each block, and keeps the halves that have a hit.
std::vector<Block> occupied_halves(std::span<const Block> blocks, const PlaneGrid& grid,
                                   const Selection& selection) {
  constexpr std::size_t most_tasks = 1024;
  std::vector<std::vector<Block>> found(std::min(blocks.size(), most_tasks));
  for_each_task(found.size(), [&](std::size_t task) {
    const std::size_t end = blocks.size() * (task + 1) / found.size();
    for (std::size_t i = blocks.size() * task / found.size(); i < end; ++i) {
      if (blocks[i].is_one_tile()) {
        found[task].push_back(blocks[i]);
        continue;
      }
      const auto [low, high] = blocks[i].halves();
      for (const Block& half : {low, high}) {
        if (selection.count(grid.window(half.first, half.last)) > 0) found[task].push_back(half);
      }
    }
  });
  std::vector<Block> all;
  for (const std::vector<Block>& part : found) all.insert(all.end(), part.begin(), part.end());
  return all;
}

/// Whether a fixed sample leaves no doubt that too many tiles hold something, which a mistake in units makes
/// likely and which takes seconds to count. The chance of a wrong yes is below 1e-17.
bool is_far_too_fine(const Block& all, const PlaneGrid& grid, const Selection& selection) {
  constexpr int samples = 4096;
  const auto columns = static_cast<std::uint64_t>(all.last.column - all.first.column + 1);
  const auto rows = static_cast<std::uint64_t>(all.last.row - all.first.row + 1);
  const double tiles = static_cast<double>(columns) * static_cast<double>(rows);
  if (tiles <= 4 * max_grid_tiles) return false;
  std::mt19937_64 random(1);
  int occupied = 0;
  for (int i = 0; i < samples; ++i) {
    const GridTile tile{all.first.column + static_cast<std::int64_t>(random() % columns),
                        all.first.row + static_cast<std::int64_t>(random() % rows)};
    occupied += selection.count(grid.window(tile)) > 0 ? 1 : 0;
  }
  return occupied >= 64 && tiles * occupied / samples > 4 * max_grid_tiles;
}

[[noreturn]] void refuse_too_many() {
  throw UsageError(fmt::format("--grid: more than {} tiles hold something; choose larger ones",
                               with_commas(max_grid_tiles)));
}

}  // namespace

PlaneGrid::PlaneGrid(const Point& size, double halo) : size_(size), halo_(halo) {
  double scale = 1;
  const auto whole = [&](double length) { return std::round(length * scale); };
  for (int decimals = 0; decimals <= 12; ++decimals, scale *= 10) {
    if (whole(size.x) / scale != size.x || whole(size.y) / scale != size.y || whole(halo) / scale != halo)
      continue;
    size_ = {whole(size.x), whole(size.y)};
    halo_ = whole(halo);
    scale_ = scale;
    return;
  }
}

Box PlaneGrid::window(const GridTile& first, const GridTile& last) const {
  const auto edge = [&](std::int64_t index, double size, double halo) {
    return (static_cast<double>(index) * size + halo) / scale_;
  };
  return {{edge(first.column, size_.x, -halo_), edge(first.row, size_.y, -halo_)},
          {edge(last.column + 1, size_.x, halo_), edge(last.row + 1, size_.y, halo_)}};
}

std::vector<GridTile> PlaneGrid::occupied(const Selection& selection) const {
  const Box extent = selection.extent();
  if (is_empty(extent)) return {};
  // One tile more on every side allows for rounding, and for what lies on an edge.
  const auto index = [&](double at, double size, double side) {
    const double tiles = std::floor((at * scale_ + side * halo_) / size) + side;
    if (!(std::abs(tiles) < 0x1p40))
      throw UsageError("--grid: the tiles are too small for these coordinates");
    return static_cast<std::int64_t>(tiles);
  };
  std::vector<Block> blocks{{{index(extent.min.x, size_.x, -1), index(extent.min.y, size_.y, -1)},
                             {index(extent.max.x, size_.x, 1), index(extent.max.y, size_.y, 1)}}};
  if (const Box all = window(blocks[0].first, blocks[0].last); !is_finite(all.min) || !is_finite(all.max)) {
    throw UsageError("--grid: the tiles are too large");
  }
  if (is_far_too_fine(blocks[0], *this, selection)) refuse_too_many();
  while (!std::all_of(blocks.begin(), blocks.end(), std::mem_fn(&Block::is_one_tile))) {
    blocks = occupied_halves(blocks, *this, selection);
    if (blocks.size() > max_grid_tiles) refuse_too_many();
  }
  std::vector<GridTile> tiles(blocks.size());
  std::transform(blocks.begin(), blocks.end(), tiles.begin(), std::mem_fn(&Block::first));
  std::sort(tiles.begin(), tiles.end(), [](const GridTile& a, const GridTile& b) {
    return std::pair(a.column, a.row) < std::pair(b.column, b.row);
  });
  return tiles;
}

}  // namespace mullion::detail
