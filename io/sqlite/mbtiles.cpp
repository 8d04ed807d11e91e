// MBTiles 1.3, and the entry of the SQLite module.

#include "io/files/staging_folder.hpp"
#include "io/sqlite/database.hpp"
#include "io/text/encoding.hpp"
#include "io/tiles/container.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

/// MBTiles counts rows from the south.
std::uint32_t row_of(std::uint32_t z, std::uint32_t y) { return (1U << z) - 1 - y; }

void insert(const Database& database, const TileSpool& spool, const Tileset& tileset) {
  Statement remove_row(database, "DELETE FROM metadata WHERE name = ?");
  Statement add_row(database, "INSERT INTO metadata (name, value) VALUES (?, ?)");
  for (const auto& [name, value] : tileset.rows()) {
    remove_row.run(name);
    add_row.run(name, value);
  }
  Statement add_tile(database,
                     "INSERT INTO tiles (zoom_level, tile_column, tile_row, tile_data) VALUES (?, ?, ?, ?)");
  for (const SpooledTile& tile : spool.tiles()) {
    const auto [z, x, y] = numbered_tile(tile.number);
    const std::string bytes = spool.read(tile);
    add_tile.run(z, x, row_of(z, y), std::as_bytes(std::span(bytes)));
  }
}

Metadata metadata_of(const Database& database) {
  Metadata rows;
  for (Statement all(database, "SELECT name, value FROM metadata"); all.next();)
    rows[valid_utf8(all.bytes(0))] = valid_utf8(all.bytes(1));
  return rows;
}

class MbTilesReader : public ArchiveReader {
 public:
  explicit MbTilesReader(const std::string& path)
      : path_(path), database_(path, SQLITE_OPEN_READONLY, path) {}

  [[nodiscard]] Metadata shard_metadata() const override { return metadata_of(database_); }

  void visit(const TileSink& sink) const override {
    for (Statement all(database_, "SELECT zoom_level, tile_column, tile_row, tile_data FROM tiles");
         all.next();) {
      const std::optional<TileId> tile = existing_tile(all.number(0), all.number(1), all.number(2));
      if (!tile) throw InputError(path_ + ": a tile has no place: " + tile_limits);
      sink({tile->z, tile->x, row_of(tile->z, tile->y)}, all.bytes(3));
    }
  }

 private:
  std::string path_;
  Database database_;
};

class NewMbTiles : public Container {
 public:
  explicit NewMbTiles(const std::string& path) : path_(path), staging_(path) {}

  void write(const TileSpool& spool, const Tileset& tileset, const TileChoice& /*choice*/) override {
    {
      // The file has no name that anyone knows until it is whole, and so needs no journal.
      const Database database(staging_.file(), SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE,
                              path_ + ": can't write");
      database.run(
          "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA page_size = 65536;"
          "PRAGMA application_id = 0x4d504258;"
          "BEGIN;"
          "CREATE TABLE metadata (name text, value text);"
          "CREATE UNIQUE INDEX name ON metadata (name);"
          "CREATE TABLE tiles (zoom_level integer, tile_column integer, tile_row integer, tile_data blob);"
          "CREATE UNIQUE INDEX tile_index ON tiles (zoom_level, tile_column, tile_row);");
      insert(database, spool, tileset);
      database.run("COMMIT");
    }
    staging_.supersede_sqlite_logs();
    staging_.commit();
  }

 private:
  std::string path_;
  StagingFolder staging_;
};

class UpdatedMbTiles : public Container {
 public:
  explicit UpdatedMbTiles(const std::string& path)
      : database_(path, SQLITE_OPEN_READWRITE, path + ": can't update") {
    Statement tables(
        database_,
        "SELECT count(*) FROM sqlite_master WHERE type = 'table' AND name IN ('tiles', 'metadata')");
    if (!tables.next() || tables.number(0) != 2) {
      throw InputError(path +
                       ": can't update: `tiles` and `metadata` must be plain tables, as Mullion writes them");
    }
  }

  [[nodiscard]] Metadata earlier() const override { return metadata_of(database_); }

  void write(const TileSpool& spool, const Tileset& tileset, const TileChoice& choice) override {
    database_.run("BEGIN IMMEDIATE");
    Statement remove(database_,
                     "DELETE FROM tiles WHERE zoom_level = ? AND tile_column BETWEEN ? AND ? AND tile_row "
                     "BETWEEN ? AND ?");
    for (const auto& [z, min_x, max_x, min_y, max_y] : choice.ranges()) {
      remove.run(z, min_x, max_x, row_of(z, max_y), row_of(z, min_y));
    }
    insert(database_, spool, tileset);
    database_.run("COMMIT");
  }

 private:
  Database database_;
};

class Module : public SqliteModule {
 public:
  [[nodiscard]] std::unique_ptr<Container> open_mbtiles(const std::string& path,
                                                        bool updates) const override {
    if (updates) return std::make_unique<UpdatedMbTiles>(path);
    return std::make_unique<NewMbTiles>(path);
  }

  [[nodiscard]] std::unique_ptr<ArchiveReader> read_mbtiles(const std::string& path) const override {
    return std::make_unique<MbTilesReader>(path);
  }
};

}  // namespace
}  // namespace mullion::detail

extern "C" const void* mullion_module() {
  static const mullion::detail::Module instance;
  return static_cast<const mullion::detail::SqliteModule*>(&instance);
}
