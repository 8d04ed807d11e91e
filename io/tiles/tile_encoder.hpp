// The formats of one tile. An encoder has no state that changes, so any thread may call it.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "engine/tiles/tile_geometry.hpp"
#include "io/output/hit_schema.hpp"

namespace mullion::detail {

/// What an encoder must know of a selection.
struct TileSchema {
  HitSchema hits;
  std::vector<std::string> layers;

  /// The property that takes an id which a vector tile has no place for.
  [[nodiscard]] std::string id_field() const { return hits.columns().front().name; }
};

class TileEncoder {
 public:
  virtual ~TileEncoder() = default;

  /// Appends a hit's layer, id and properties in the form that `encode` finds quickest.
  virtual void append_record(const Hit& hit, std::string& out) const = 0;

  /// Replaces `out` with the tile, or with nothing if it is empty. Returns the hits that show in it.
  virtual std::vector<TileHit> encode(const TileId& tile, const TileFeatures& features,
                                      std::span<const TileHit> hits, std::string& out) const = 0;
};

/// Mapbox Vector Tiles 2.1, from features on the Mercator plane.
std::unique_ptr<TileEncoder> mvt_encoder(const TileSchema& schema, const TileGrid& grid);

/// A FeatureCollection that is clipped but neither simplified nor rounded, from features in degrees.
std::unique_ptr<TileEncoder> geojson_encoder(const TileSchema& schema, const TileGrid& grid);

}  // namespace mullion::detail
