#include "io/tiles/container.hpp"

#include <filesystem>

#include "io/files/input_file.hpp"
#include "io/modules/module.hpp"
#include "io/text/strings.hpp"
#include "io/tiles/pmtiles.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {

namespace {

namespace fs = std::filesystem;

const SqliteModule& sqlite() { return *static_cast<const SqliteModule*>(load_module("sqlite")); }

}  // namespace

std::unique_ptr<ArchiveReader> read_archive(const std::string& path) {
  const Blob bytes = map_file(path);
  if (as_text(bytes).starts_with(pmtiles::magic)) return pmtiles::read(path, bytes);
  if (as_text(bytes).starts_with("SQLite format 3")) return sqlite().read_mbtiles(path);
  throw InputError(path + ": the content is neither PMTiles nor MBTiles");
}

ContainerKind container_kind(const std::string& path) {
  const std::string extension = lower_case(fs::path(path).extension().string());
  if (extension == ".pmtiles") return ContainerKind::pmtiles;
  if (extension == ".mbtiles") return ContainerKind::mbtiles;
  if (extension.empty() || fs::is_directory(path)) return ContainerKind::folder;
  throw UsageError("-o " + path + ": expected FILE.pmtiles, FILE.mbtiles or FOLDER/");
}

std::unique_ptr<Container> open_container(const std::string& path, bool updates) {
  const ContainerKind kind = container_kind(path);
  if (updates && kind == ContainerKind::pmtiles) {
    throw UsageError("--update works on MBTiles and folders; a PMTiles archive can only be written whole");
  }
  if (updates && !fs::exists(path)) throw InputError(path + ": there is no such tileset to update");
  if (kind == ContainerKind::folder) return open_tile_folder(path, updates);
  if (fs::is_directory(path)) throw UsageError("-o " + path + ": this is a folder, and the output is a file");
  if (kind == ContainerKind::pmtiles) return pmtiles::create(path);
  return sqlite().open_mbtiles(path, updates);
}

}  // namespace mullion::detail
