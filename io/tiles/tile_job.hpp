// One run of `mullion tiles --zoom`: from a map to a finished container.
#pragma once

#include <optional>
#include <string>

#include "engine/tiles/tile_shards.hpp"
#include "io/tiles/container.hpp"
#include "io/tiles/tile_source.hpp"
#include "io/windows/windows.hpp"

namespace mullion::detail {

struct TileRequest {
  std::string path;
  TileChoice choice;
  TileOptions options = {};
  bool updates = false;
  std::optional<Shard> shard = {};
  Windows windows = {};  ///< That of the choice, if it has one.

  /// By default archives are compressed and folders aren't, and an update follows the tileset.
  std::optional<bool> gzips = {};
  std::optional<std::string> name = {};
  std::optional<std::string> attribution = {};
};

class TileJob {
 public:
  /// Refuses an output that can't be written, before any time goes into reading a source.
  explicit TileJob(TileRequest request);

  void run(const Source& source, QueryOptions query, Reporter& reporter);

 private:
  TileRequest request_;
  std::unique_ptr<Container> container_;
  TileSpool spool_;
  std::optional<Tileset> earlier_;
};

}  // namespace mullion::detail
