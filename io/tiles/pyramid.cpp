#include "io/tiles/pyramid.hpp"

#include <fmt/core.h>
#include <tbb/task_group.h>

#include <map>

#include "io/text/strings.hpp"
#include "io/tiles/tile_estimate.hpp"

namespace mullion::detail {
namespace {

/// Map clients become slow above this.
constexpr std::size_t large_tile_size = 500'000;

constexpr std::size_t most_named_tiles = 20;

[[noreturn]] void refuse() {
  throw UsageError(
      fmt::format("that is more than the limit of {} a run; lower --zoom, or choose a part with --bbox",
                  counted(most_tiles, "tile")));
}

class Pyramid {
 public:
  Pyramid(const TileSource& source, const TileChoice& choice, TileSpool& spool, Reporter& reporter)
      : source_(source), choice_(choice), spool_(spool), reporter_(reporter) {}

  void cut() {
    tasks_.run_and_wait([this] { search({}); });
  }

  void warn() const {
    if (large_count_ > 0) {
      reporter_.warn(
          fmt::format("{} above 500 KB, which is slow to show; the largest is {} with {} KB; see --fields, "
                      "--where and --max-tile-size",
                      counted(large_count_, "tile") + (large_count_ == 1 ? " is" : " are"),
                      numbered_tile(largest_.second).name(), with_commas(largest_.first / 1000)));
    }
    std::size_t named = 0;
    std::uint64_t rest = 0;
    for (const auto& [number, loss] : losses_) {
      if (++named > most_named_tiles) {
        rest += loss.removed;
        continue;
      }
      reporter_.warn(fmt::format("--max-tile-size removed the smallest {} of {} from tile {}",
                                 with_commas(loss.removed), counted(loss.features, "feature"),
                                 numbered_tile(number).name()));
    }
    if (rest == 0) return;
    reporter_.warn(fmt::format("--max-tile-size also removed {} from {}, up to zoom {}",
                               counted(rest, "feature"), counted(named - most_named_tiles, "more tile"),
                               numbered_tile(losses_.rbegin()->first).z));
  }

  [[nodiscard]] const Box& bounds() const { return bounds_; }

 private:
  struct Loss {
    std::size_t features;
    std::size_t removed;
  };

  [[nodiscard]] std::vector<TileId> reached_children(const TileId& tile) const {
    std::vector<TileId> children;
    for (std::uint32_t quarter = 0; quarter < 4; ++quarter) {
      if (choice_.reaches(tile.child(quarter))) children.push_back(tile.child(quarter));
    }
    return children;
  }

  /// Finds the tiles at which reading the source costs no more than the chosen ones within them hold.
  void search(const TileId& tile) {
    const std::vector<TileId> children = reached_children(tile);
    bool loads = choice_.fills(tile);
    if (!loads && children.size() > 1) {
      const std::optional<std::uint64_t> count = source_.count(tile);
      if (count == 0) return;
      loads = count && *count <= few_features;
    }
    if (!loads) {
      for (const TileId& child : children) tasks_.run([this, child] { search(child); });
      return;
    }
    cut_all(tile, source_.load(tile));
  }

  /// A thread takes its newest task first, so few wait at any time.
  void cut_all(const TileId& tile, const std::shared_ptr<const TileFeatures>& features) {
    const std::vector<TileHit> hits = source_.find(tile, *features);
    if (hits.empty()) return;
    for (const TileId& child : reached_children(tile)) tasks_.run([=, this] { cut_all(child, features); });
    if (choice_.has(tile)) keep(tile, source_.cut(tile, *features, hits));
  }

  void keep(const TileId& tile, const CutTile& cut) {
    if (cut.features == 0) return;
    if (!cut.bytes.empty()) spool_.add(tile, cut.bytes);
    const std::lock_guard lock(mutex_);
    bounds_ = united(bounds_, cut.bounds);
    if (cut.removed > 0) losses_[tile_number(tile)] = {cut.features, cut.removed};
    if (cut.bytes.size() > large_tile_size && source_.tileset().format == "pbf") {
      ++large_count_;
      largest_ = std::max(largest_, {cut.bytes.size(), tile_number(tile)});
    }
    if (++count_ > most_tiles) refuse();
    if (count_ % 64 == 0) reporter_.progress("cutting tiles", count_, 0);
  }

  const TileSource& source_;
  const TileChoice& choice_;
  TileSpool& spool_;
  Reporter& reporter_;

  std::mutex mutex_;
  std::uint64_t count_ = 0;
  Box bounds_ = empty_box;
  std::uint64_t large_count_ = 0;
  std::pair<std::size_t, std::uint64_t> largest_;  ///< Its size and number.
  std::map<std::uint64_t, Loss> losses_;
  tbb::task_group tasks_;
};

}  // namespace

Box cut_pyramid(const TileSource& source, const TileChoice& choice, TileSpool& spool, Reporter& reporter) {
  if (exceeds(source, choice, most_tiles)) refuse();
  Pyramid pyramid(source, choice, spool, reporter);
  pyramid.cut();
  spool.finish();
  pyramid.warn();
  return pyramid.bounds();
}

}  // namespace mullion::detail
