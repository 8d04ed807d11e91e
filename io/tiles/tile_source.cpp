#include "io/tiles/tile_source.hpp"

#include <tbb/task_arena.h>

#include <algorithm>
#include <numeric>

#include "engine/parallel/tasks.hpp"
#include "engine/tiles/mercator.hpp"
#include "io/files/gzip.hpp"
#include "io/maps/map_source.hpp"
#include "io/source/credit.hpp"

namespace mullion::detail {
namespace {

std::string type_name(FieldType type) {
  if (type == FieldType::integer || type == FieldType::real) return "Number";
  return type == FieldType::boolean ? "Boolean" : "String";
}

Tileset describe(const SourceInfo& info, std::span<const Table> tables, const TileSchema& schema,
                 const TileOptions& options) {
  Tileset tileset;
  tileset.format = extension_of(options.format);
  tileset.is_gzipped = options.gzips;
  tileset.attribution = credit_of(info);
  for (const LayerInfo& layer : info.layers) {
    VectorLayer& added = tileset.layers.emplace_back(VectorLayer{layer.name, {}});
    for (const Field& field : layer.fields) {
      const auto is_it = [&](const Field& chosen) { return chosen.name == field.name; };
      if (std::ranges::any_of(schema.hits.fields, is_it)) added.fields[field.name] = type_name(field.type);
    }
    if (options.format != TileFormat::mvt) continue;
    const auto has_negative_ids = [&](const Table& t) { return t.layer == layer.name && t.has_negative_ids; };
    if (std::ranges::any_of(tables, has_negative_ids)) added.fields[schema.id_field()] = "Number";
    if (schema.hits.id != FieldType::integer) added.fields[schema.id_field()] = "String";
  }
  if (!info.layers.empty()) tileset.name = info.layers.front().name;
  return tileset;
}

/// The positions of hits, those of the largest features first. Equal ones, such as points, are shuffled in a
/// fixed way, so that leaving out the last thins them evenly.
std::vector<std::uint32_t> by_size(const TileFeatures& features, std::span<const TileHit> hits) {
  const auto key = [&](std::uint32_t i) {
    const auto& [min, max] = features.bounds(hits[i].feature);
    return std::pair(max.x - min.x + max.y - min.y, i * 0x9e3779b9U);
  };
  std::vector<std::uint32_t> order(hits.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) { return key(a) > key(b); });
  return order;
}

std::size_t feature_count(std::span<const TileHit> hits) {
  std::size_t count = 0;
  for_each_feature(hits, [&](std::span<const TileHit>) { ++count; });
  return count;
}

}  // namespace

TileSource::TileSource(const Source& source, const QueryOptions& query, const TileOptions& options,
                       Reporter& reporter)
    : options_(options),
      plane_(options.format == TileFormat::mvt ? Plane::mercator : Plane::degrees),
      selection_(source.select(query)),
      placement_(source.crs(), selection_->extent(), plane_, options.wraps, reporter) {
  const SourceInfo info = source.info({.layers = query.layers});
  TileSchema schema{{{selection_->fields().begin(), selection_->fields().end()}, selection_->id_type()}, {}};
  for (const LayerInfo& layer : info.layers) schema.layers.push_back(layer.name);
  tileset_ = describe(info, tables_of(source, {.layers = query.layers}), schema, options);
  encoder_ = (options.format == TileFormat::mvt ? mvt_encoder : geojson_encoder)(schema, options.grid);
}

std::optional<std::uint64_t> TileSource::count(const TileId& tile) const {
  const std::optional<Box> window = placement_.source_window(options_.grid.buffered(tile));
  if (!window) return std::nullopt;
  return is_empty(*window) ? 0 : selection_->count(*window);
}

std::shared_ptr<const TileFeatures> TileSource::load(const TileId& tile) const {
  const std::optional<Box> window = placement_.source_window(options_.grid.buffered(tile));
  if (window && tile.z > 0 && !contains(*window, selection_->extent())) return read(*window);
  const std::lock_guard lock(mutex_);
  // While it holds the lock, this thread mustn't pick up another task that wants it.
  if (!everything_) tbb::this_task_arena::isolate([this] { everything_ = read(selection_->extent()); });
  return everything_;
}

std::shared_ptr<const TileFeatures> TileSource::read(const Box& window) const {
  const std::vector<HitRun> parts = is_empty(window) ? std::vector<HitRun>() : selection_->split(window);
  std::vector<FeatureRun> runs(parts.size());
  for_each_task(parts.size(), [&](std::size_t i) {
    parts[i]([&, &run = runs[i]](const Hit& hit) {
      placement_.place(hit.shape, run.shapes);
      encoder_->append_record(hit, run.records);
      run.close();
      return true;
    });
  });
  return std::make_shared<const TileFeatures>(std::move(runs), turn_of(plane_));
}

std::vector<TileHit> TileSource::find(const TileId& tile, const TileFeatures& features) const {
  return features.find(on_plane(options_.grid.buffered(tile)));
}

double TileSource::most_tiles_in(const TileId& tile, const TileFeatures& features, std::uint32_t z) const {
  const Box square = on_plane(options_.grid.buffered(tile));
  const double tiles_across = std::ldexp(1, static_cast<int>(z));
  double total = 0;
  for (const auto [feature, turns] : find(tile, features)) {
    Box part = intersection(turned(features.bounds(feature), -turns * turn_of(plane_)), square);
    if (is_empty(part)) continue;
    if (plane_ == Plane::degrees) part = to_mercator(part);
    // With their buffers, up to three more tiles each way may meet it.
    total += ((part.max.x - part.min.x) * tiles_across + 3) * ((part.max.y - part.min.y) * tiles_across + 3);
  }
  return total;
}

CutTile TileSource::cut(const TileId& tile, const TileFeatures& features,
                        std::span<const TileHit> hits) const {
  CutTile cut;
  const std::vector<TileHit> all = encode(tile, features, hits, cut.bytes);
  cut.features = feature_count(all);
  if (cut.bytes.size() > options_.most_bytes) {
    std::vector<std::uint32_t> order = by_size(features, all);
    while (cut.bytes.size() > options_.most_bytes) {
      const double share =
          0.98 * static_cast<double>(options_.most_bytes) / static_cast<double>(cut.bytes.size());
      order.resize(static_cast<std::size_t>(share * static_cast<double>(order.size())));
      std::vector<TileHit> kept(order.size());
      std::ranges::transform(order, kept.begin(), [&](std::uint32_t i) { return all[i]; });
      std::ranges::sort(kept);
      cut.removed = cut.features - feature_count(encode(tile, features, kept, cut.bytes));
    }
  }

  const Box square = on_plane(tile.square());
  for (const auto [feature, turns] : all) {
    const Box part = intersection(turned(features.bounds(feature), -turns * turn_of(plane_)), square);
    if (!is_empty(part)) cut.bounds = united(cut.bounds, part);
  }
  if (plane_ == Plane::mercator && !is_empty(cut.bounds)) cut.bounds = to_degrees(cut.bounds);
  return cut;
}

std::vector<TileHit> TileSource::encode(const TileId& tile, const TileFeatures& features,
                                        std::span<const TileHit> hits, std::string& out) const {
  std::vector<TileHit> shown = encoder_->encode(tile, features, hits, out);
  if (options_.gzips && !out.empty()) out = gzipped(out);
  return shown;
}

Box TileSource::on_plane(const Box& mercator) const {
  return plane_ == Plane::mercator ? mercator : to_degrees(mercator);
}

}  // namespace mullion::detail
