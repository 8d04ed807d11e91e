// Where tiles go: a PMTiles archive, an MBTiles database or a z/x/y folder.
#pragma once

#include <memory>
#include <string>

#include "io/tiles/tile_spool.hpp"
#include "io/tiles/tileset.hpp"

namespace mullion::detail {

enum class ContainerKind { pmtiles, mbtiles, folder };

/// Opening one changes nothing, but already finds most reasons why it can't be written.
class Container {
 public:
  virtual ~Container() = default;

  /// The metadata of one that was opened for an update.
  [[nodiscard]] virtual Metadata earlier() const { return {}; }

  /// Replaces the whole container or, in an update, the chosen tiles and the metadata.
  virtual void write(const TileSpool& spool, const Tileset& tileset, const TileChoice& choice) = 0;
};

/// By the extension. Throws UsageError for that of another kind of file.
ContainerKind container_kind(const std::string& path);

std::unique_ptr<Container> open_container(const std::string& path, bool updates);

std::unique_ptr<Container> open_pmtiles(const std::string& path);
std::unique_ptr<Container> open_tile_folder(const std::string& path, bool updates);

/// The module "sqlite".
class SqliteModule {
 public:
  virtual ~SqliteModule() = default;

  [[nodiscard]] virtual std::unique_ptr<Container> open_mbtiles(const std::string& path,
                                                                bool updates) const = 0;
};

}  // namespace mullion::detail
