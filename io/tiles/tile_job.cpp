#include "io/tiles/tile_job.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/tiles/pyramid.hpp"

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
  return open_container(request.path, request.updates);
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
  if (request_.choice.fills({})) query.expected_windows = 1;
  const TileSource tiles(source, query, request_.options, reporter);
  Tileset tileset = tiles.tileset();
  tileset.zooms = request_.choice.zooms();
  tileset.bounds = cut_pyramid(tiles, request_.choice, spool_, reporter);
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
