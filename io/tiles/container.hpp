// Where tiles go: a PMTiles archive, an MBTiles database or a z/x/y folder.
#pragma once

#include <functional>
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

using TileSink = std::function<void(const TileId&, std::string_view bytes)>;

class ArchiveReader {
 public:
  virtual ~ArchiveReader() = default;

  /// The rows of a shard. Any other archive lacks "shard".
  [[nodiscard]] virtual Metadata shard_metadata() const = 0;

  virtual void visit(const TileSink& sink) const = 0;
};

/// PMTiles or MBTiles, by the content.
std::unique_ptr<ArchiveReader> read_archive(const std::string& path);

/// By the extension. Throws UsageError for that of another kind of file.
ContainerKind container_kind(const std::string& path);

std::unique_ptr<Container> open_container(const std::string& path, bool updates);

std::unique_ptr<Container> open_tile_folder(const std::string& path, bool updates);

/// The module "sqlite".
class SqliteModule {
 public:
  virtual ~SqliteModule() = default;

  [[nodiscard]] virtual std::unique_ptr<Container> open_mbtiles(const std::string& path,
                                                                bool updates) const = 0;
  [[nodiscard]] virtual std::unique_ptr<ArchiveReader> read_mbtiles(const std::string& path) const = 0;
};

}  // namespace mullion::detail
