#include "io/tiles/shards.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "io/files/digest.hpp"
#include "io/maps/map_source.hpp"
#include "io/text/strings.hpp"
#include "io/tiles/container.hpp"

namespace mullion::detail {
namespace {

void add_content(Digest& digest, const Source& source, const QueryOptions& query) {
  digest.add(source.crs().code + source.crs().wkt);
  for (const Table& table : tables_of(source, {.layers = query.layers})) {
    digest.add(table.layer);
    digest.add(table.count());
    if (table.checksum) {
      digest.add(*table.checksum);
      continue;
    }
    for (const Field& field : table.fields) digest.add(field.name);
    const FeatureShapes::Blobs& shapes = table.shapes.blobs();
    for (const Blob& blob : {table.rows.bytes, shapes.starts, shapes.nodes, shapes.points, shapes.z})
      digest.add(blob.bytes());
  }
}

struct ShardFile {
  std::string path;
  std::unique_ptr<ArchiveReader> archive;
  Metadata rows;
  Shard shard;
};

ShardFile open_shard(const std::string& path) {
  std::unique_ptr<ArchiveReader> archive = read_archive(path);
  Metadata rows = archive->shard_metadata();
  const std::optional<Shard> shard = parse_shard(rows["shard"]);
  if (!shard) throw InputError(path + ": this is no shard; `mullion tiles --shard I/N` writes them");
  return {path, std::move(archive), std::move(rows), *shard};
}

/// Returns the paths in the order of the shards.
std::vector<std::string> checked_set(std::span<const std::string> paths) {
  ShardFile first = open_shard(paths.front());
  std::vector<std::string> ordered(first.shard.count);
  for (const std::string& path : paths) {
    ShardFile file = open_shard(path);
    const auto agrees = [&](const char* name) { return file.rows[name] == first.rows[name]; };
    if (file.shard.count != first.shard.count) {
      throw InputError(fmt::format("{}: this is one of {} shards, and {} one of {}", path, file.shard.count,
                                   first.path, first.shard.count));
    }
    if (!std::ranges::all_of(std::array{"shard_run", "name", "attribution", "json"}, agrees)) {
      throw InputError(fmt::format("{}: this shard was cut from another source, or with other flags, than {}",
                                   path, first.path));
    }
    std::string& place = ordered[file.shard.index];
    if (!place.empty())
      throw InputError(
          fmt::format("{}: shard {} is there twice, also as {}", path, file.rows.at("shard"), place));
    place = path;
  }
  std::vector<std::string> missing;
  for (std::size_t i = 0; i < ordered.size(); ++i) {
    if (ordered[i].empty()) missing.push_back(fmt::format("{}/{}", i, ordered.size()));
  }
  if (missing.empty()) return ordered;
  throw InputError(
      fmt::format("{} missing: {}", missing.size() == 1 ? "a shard is" : "shards are", listed(missing)));
}

}  // namespace

std::optional<Shard> parse_shard(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, '/');
  const std::int64_t index = parse_integer(parts.front()).value_or(-1);
  const std::int64_t count = parse_integer(parts.back()).value_or(0);
  if (parts.size() != 2 || index < 0 || index >= count || count > most_shards) return std::nullopt;
  return Shard{static_cast<std::uint32_t>(index), static_cast<std::uint32_t>(count)};
}

std::string run_mark(const Source& source, const QueryOptions& query, const TileOptions& options,
                     const TileChoice& choice) {
  Digest digest;
  digest.add(MULLION_VERSION);  // Another release may plan or cut in another way.
  add_content(digest, source, query);
  digest.add(query.where);
  if (query.fields) digest.add(fmt::format("fields {}", fmt::join(*query.fields, ",")));
  const TileGrid& grid = options.grid;
  digest.add(fmt::format("{} {} {} {} {} {} {}-{}", grid.buffer, grid.tolerance, grid.speck_zoom,
                         options.gzips, options.wraps, options.most_bytes, choice.zooms().min,
                         choice.zooms().max));
  const std::vector<TileRange> ranges = choice.ranges();
  digest.add(std::as_bytes(std::span(ranges)));
  return fmt::format("{:016x}", digest.value());
}

void merge_shards(std::span<const std::string> paths, const std::string& output, Reporter& reporter) {
  if (paths.empty()) throw UsageError("name the shards to merge");
  if (container_kind(output) == ContainerKind::folder)
    throw UsageError("-o " + output + ": expected FILE.pmtiles or FILE.mbtiles");
  const std::vector<std::string> ordered = checked_set(paths);
  const std::unique_ptr<Container> container = open_container(output, false);
  TileSpool spool(output);
  std::optional<Tileset> whole;
  for (const std::string& path : ordered) {
    ShardFile file = open_shard(path);
    const Tileset part = Tileset::from(file.rows, path);
    if (!whole) whole = part;
    whole->take_in(part);
    const std::uint64_t before = spool.checksum();
    const std::string& checksum = file.rows["shard_checksum"];
    // An empty shard has a blank tile if it is PMTiles.
    if (checksum != "0")
      file.archive->visit([&](const TileId& tile, std::string_view bytes) { spool.add(tile, bytes); });
    if (checksum != std::to_string(spool.checksum() - before)) {
      throw InputError(path + ": the shard is damaged: its tiles aren't those that were written");
    }
    reporter.progress("merging", file.shard.index, ordered.size());
  }
  spool.finish();
  if (!whole->is_gzipped && container_kind(output) == ContainerKind::mbtiles)
    throw UsageError("the shards aren't compressed, and MBTiles holds gzipped tiles");
  container->write(spool, *whole, TileChoice(whole->zooms));
}

}  // namespace mullion::detail
