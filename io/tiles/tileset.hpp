// What a container says about its tiles.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "engine/geometry/box.hpp"
#include "engine/tiles/tile_choice.hpp"

namespace mullion::detail {

/// The rows of an MBTiles `metadata` table, which are also the members of a folder's metadata.json.
using Metadata = std::map<std::string, std::string>;

struct VectorLayer {
  std::string name;
  std::map<std::string, std::string> fields;  ///< Each is a "Number", a "Boolean" or a "String".
};

struct Tileset {
  std::string name;
  std::string attribution;
  std::string format;  ///< "pbf" or "geojson", which is also the extension of a tile's file.
  bool is_gzipped = false;
  Zooms zooms;
  Box bounds = empty_box;  ///< In longitude and latitude.
  std::vector<VectorLayer> layers;
  Metadata shard_rows;  ///< What a shard says besides.

  /// Throws an InputError that names `path` if the rows make no sense.
  static Tileset from(const Metadata& rows, const std::string& path);

  [[nodiscard]] Metadata rows() const;

  /// The members that PMTiles and TileJSON share, without braces.
  [[nodiscard]] std::string json_members() const;

  /// The whole map if there are no tiles.
  [[nodiscard]] Box bounds_or_world() const;

  /// The middle of the bounds, and the highest zoom at which they about fit a screen.
  [[nodiscard]] std::pair<Point, std::uint32_t> centre() const;

  /// Widens the zooms, bounds and layers to take in those of another.
  void take_in(const Tileset& other);
};

std::string metadata_json(const Metadata& rows);

/// A member that isn't a string keeps its JSON text.
Metadata parse_metadata_json(std::string_view text, const std::string& path);

}  // namespace mullion::detail
