// A file Z/X/Y.pbf for each tile, and metadata.json, as GDAL and tippecanoe write them.

#include <algorithm>

#include "engine/parallel/tasks.hpp"
#include "io/files/input_file.hpp"
#include "io/files/output_folder.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"
#include "io/tiles/container.hpp"

namespace mullion::detail {
namespace {

namespace fs = std::filesystem;

constexpr const char* metadata_name = "metadata.json";

bool is_own(const fs::path& name) {
  const std::string extension = name.extension();
  const std::string stem = fs::path(name).replace_extension();
  const std::vector<std::string_view> parts = split(stem, '/');
  const auto number = [&](std::size_t i) { return parse_integer(parts[i]).value_or(-1); };
  const auto tile = parts.size() == 3 ? existing_tile(number(0), number(1), number(2)) : std::nullopt;
  return (extension == ".pbf" || extension == ".geojson") && tile && tile->name() == stem;
}

constexpr OutputFolder::Signs signs{metadata_name, R"("generator":"Mullion")", is_own};

/// The numbers in a range that may name something in a folder, at a cost that the smaller of the two bounds.
std::vector<std::uint32_t> numbers_in(const fs::path& folder, std::uint32_t min, std::uint32_t max) {
  if (min == max) return {min};
  std::vector<std::uint32_t> numbers;
  std::error_code missing;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, missing)) {
    const std::int64_t number = parse_integer(entry.path().stem().string()).value_or(-1);
    if (number >= min && number <= max) numbers.push_back(static_cast<std::uint32_t>(number));
  }
  return numbers;
}

class TileFolder : public Container {
 public:
  TileFolder(const std::string& path, bool updates)
      : path_(path), updates_(updates), out_(path, updates ? std::nullopt : std::optional(signs)) {
    if (!updates) return;
    const std::string file = path_ / metadata_name;
    earlier_ = parse_metadata_json(valid_utf8(as_text(read_text_file(file))), file);
  }

  [[nodiscard]] Metadata earlier() const override { return earlier_; }

  void write(const TileSpool& spool, const Tileset& tileset, const TileChoice& choice) override {
    for_each_task(spool.tiles().size(), [&](std::size_t i) {
      const SpooledTile& tile = spool.tiles()[i];
      out_.write(numbered_tile(tile.number).name() + '.' + tileset.format, spool.read(tile));
    });
    Metadata rows = tileset.rows();
    rows.insert(earlier_.begin(), earlier_.end());
    out_.write(metadata_name, metadata_json(rows));
    if (!updates_) return out_.replace();
    std::vector<fs::path> emptied;
    for (const TileRange& range : choice.ranges()) find_emptied(range, spool, tileset.format, emptied);
    out_.merge(emptied);
  }

 private:
  void find_emptied(const TileRange& range, const TileSpool& spool, const std::string& extension,
                    std::vector<fs::path>& names) const {
    const fs::path zoom = path_ / std::to_string(range.z);
    for (const std::uint32_t x : numbers_in(zoom, range.min_x, range.max_x)) {
      for (const std::uint32_t y : numbers_in(zoom / std::to_string(x), range.min_y, range.max_y)) {
        const TileId tile{range.z, x, y};
        if (!std::ranges::binary_search(spool.tiles(), tile_number(tile), {}, &SpooledTile::number))
          names.emplace_back(tile.name() + '.' + extension);
      }
    }
  }

  fs::path path_;
  bool updates_;
  OutputFolder out_;
  Metadata earlier_;
};

}  // namespace

std::unique_ptr<Container> open_tile_folder(const std::string& path, bool updates) {
  return std::make_unique<TileFolder>(path, updates);
}

}  // namespace mullion::detail
