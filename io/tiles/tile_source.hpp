// A map, ready to give any of its tiles.
//
//   const TileSource tiles(*source, query, options, reporter);
//   const auto features = tiles.load(tile);  // Serves the tiles within it too.
//   const CutTile cut = tiles.cut(tile, *features, tiles.find(tile, *features));
//
// A tile's bytes depend on the source, the options and the tile alone. Any thread may call it.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "io/tiles/placement.hpp"
#include "io/tiles/tile_encoder.hpp"
#include "io/tiles/tileset.hpp"

namespace mullion::detail {

enum class TileFormat { mvt, geojson };

inline std::string extension_of(TileFormat format) { return format == TileFormat::mvt ? "pbf" : "geojson"; }

struct TileOptions {
  TileFormat format = TileFormat::mvt;
  TileGrid grid;
  bool gzips = true;
  bool wraps = false;
  std::size_t most_bytes = SIZE_MAX;  ///< A larger tile loses its smallest features.
};

/// Reading so few features once costs less than asking the source again for each smaller tile.
inline constexpr std::uint64_t few_features = 256;

struct CutTile {
  std::string bytes;         ///< None for an empty tile.
  Box bounds = empty_box;    ///< Of what it shows, in longitude and latitude.
  std::size_t features = 0;  ///< Before any were removed.
  std::size_t removed = 0;
};

class TileSource {
 public:
  /// Borrows the source, which is a map, and the reporter.
  TileSource(const Source& source, const QueryOptions& query, const TileOptions& options, Reporter& reporter);

  /// Without zooms and bounds.
  [[nodiscard]] const Tileset& tileset() const { return tileset_; }

  /// Roughly, in longitude and latitude.
  [[nodiscard]] Box extent() const { return placement_.extent_in_degrees(); }

  /// How many features `load` would read, or nothing if that is all of them.
  [[nodiscard]] std::optional<std::uint64_t> count(const TileId& tile) const;

  /// Reads at least the features of the tile.
  [[nodiscard]] std::shared_ptr<const TileFeatures> load(const TileId& tile) const;

  /// Those that meet the tile or its buffer.
  [[nodiscard]] std::vector<TileHit> find(const TileId& tile, const TileFeatures& features) const;

  /// Bounds the number of tiles of a higher zoom within this one that meet a feature. It is 0 if none does.
  [[nodiscard]] double most_tiles_in(const TileId& tile, const TileFeatures& features, std::uint32_t z) const;

  [[nodiscard]] CutTile cut(const TileId& tile, const TileFeatures& features,
                            std::span<const TileHit> hits) const;

 private:
  [[nodiscard]] Box on_plane(const Box& mercator) const;
  [[nodiscard]] std::shared_ptr<const TileFeatures> read(const Box& window) const;
  std::vector<TileHit> encode(const TileId& tile, const TileFeatures& features, std::span<const TileHit> hits,
                              std::string& out) const;

  TileOptions options_;
  Plane plane_;
  std::unique_ptr<Selection> selection_;
  Placement placement_;
  Tileset tileset_;
  std::unique_ptr<TileEncoder> encoder_;
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const TileFeatures> everything_;
};

}  // namespace mullion::detail
