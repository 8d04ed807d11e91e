#include "io/tiles/tile_job.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/tiles/pyramid.hpp"
#include "io/tiles/shards.hpp"
#include "io/windows/hints.hpp"

namespace mullion::detail {
namespace {

std::unique_ptr<Container> open_for(const TileRequest& request) {
  const ContainerKind kind = container_kind(request.path);
  if (request.options.format == TileFormat::geojson && kind != ContainerKind::folder) {
    throw UsageError("-f geojson writes a folder; archives hold vector tiles");
  }
  if (kind == ContainerKind::mbtiles && request.gzips == false) {
    throw UsageError("--compression none: MBTiles holds gzipped tiles");
  }
  if (request.shard && (kind == ContainerKind::folder || request.updates)) {
    throw UsageError("--shard writes a new FILE.pmtiles or FILE.mbtiles, for `mullion merge`");
  }
  return open_container(request.path, request.updates);
}

/// To the seven decimals that containers keep, so that merged shards have the centre of a whole run.
Box as_stored(const Box& bounds) {
  const auto stored = [](const Point& p) {
    return Point{std::round(p.x * 1e7) / 1e7, std::round(p.y * 1e7) / 1e7};
  };
  return {stored(bounds.min), stored(bounds.max)};
}

}  // namespace

TileJob::TileJob(TileRequest request)
    : request_(std::move(request)), container_(open_for(request_)), spool_(request_.path) {
  TileOptions& options = request_.options;
  options.gzips = request_.gzips.value_or(container_kind(request_.path) != ContainerKind::folder);
  std::uint32_t top_zoom = request_.choice.zooms().max;
  if (request_.updates) {
    earlier_ = Tileset::from(container_->earlier(), request_.path);
    if (earlier_->format != extension_of(options.format)) {
      throw UsageError(fmt::format("{}: its tiles are of the format \"{}\", and the new ones \"{}\"",
                                   request_.path, earlier_->format, extension_of(options.format)));
    }
    if (request_.gzips == !earlier_->is_gzipped) {
      throw UsageError(request_.path + ": its tiles are compressed in another way than --compression says");
    }
    options.gzips = earlier_->is_gzipped;
    top_zoom = std::max(top_zoom, earlier_->zooms.max);
  }
  options.grid.keep_specks_at(top_zoom);
}

void TileJob::run(const Source& source, QueryOptions query, Reporter& reporter) {
  if (source.kind() != SourceKind::map)
    throw UsageError("--zoom cuts maps; cut a layout with --grid WIDTH,HEIGHT");
  if (request_.choice.fills({}) && !request_.shard) query.expected_windows = 1;
  const TileSource tiles(source, query, request_.options, reporter);
  if (const auto hint = hint_for_swap(request_.windows, tiles.extent(), true)) reporter.warn(*hint);
  Tileset tileset = tiles.tileset();
  tileset.zooms = request_.choice.zooms();
  if (const std::optional<Shard> shard = request_.shard) {
    tileset.shard_rows = {{"shard", fmt::format("{}/{}", shard->index, shard->count)},
                          {"shard_run", run_mark(source, query, request_.options, request_.choice)}};
    request_.choice = share_of(request_.choice, *shard, [&](const TileId& tile) {
      const std::optional<std::uint64_t> count = tiles.count(tile);
      return count ? *count : tiles.find(tile, *tiles.load(tile)).size();
    });
  }
  tileset.bounds = as_stored(cut_pyramid(tiles, request_.choice, spool_, reporter));
  if (request_.shard) {
    tileset.shard_rows["shard_checksum"] = std::to_string(spool_.checksum());
  } else if (spool_.tiles().empty()) {
    reporter.warn("none of the chosen tiles holds anything; `mullion info` shows where the source lies");
  }
  if (earlier_) {
    tileset.take_in(*earlier_);
    tileset.name = earlier_->name;
    if (!earlier_->attribution.empty()) tileset.attribution = earlier_->attribution;
  }
  tileset.name = request_.name.value_or(tileset.name);
  tileset.attribution = request_.attribution.value_or(tileset.attribution);
  reporter.progress("writing tiles", spool_.tiles().size(), 0);
  container_->write(spool_, tileset, request_.choice);
}

}  // namespace mullion::detail
