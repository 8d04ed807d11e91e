#include <algorithm>
#include <cmath>
#include <protozero/buffer_string.hpp>
#include <protozero/varint.hpp>

#include "engine/parallel/tasks.hpp"
#include "io/files/gzip.hpp"
#include "io/files/output_file.hpp"
#include "io/output/ordered_output.hpp"
#include "io/tiles/pmtiles.hpp"

namespace mullion::detail {
namespace {

using namespace pmtiles;

constexpr std::size_t first_request_size = 16384;

std::string directory_of(std::span<const Entry> entries) {
  std::string out;
  const auto add = [&](std::uint64_t number) { protozero::add_varint_to_buffer(&out, number); };
  add(entries.size());
  for (std::uint64_t last = 0; const Entry& entry : entries)
    add(entry.number - std::exchange(last, entry.number));
  for (const Entry& entry : entries) add(entry.run);
  for (const Entry& entry : entries) add(entry.size);
  for (std::uint64_t end = UINT64_MAX; const Entry& entry : entries) {
    add(entry.offset == end ? 0 : entry.offset + 1);
    end = entry.offset + entry.size;
  }
  return gzipped(out);
}

struct Directories {
  std::string root;
  std::string leaves;
};

/// Leaves grow until the root fits in a client's first request.
Directories directories_of(std::span<const Entry> entries) {
  const auto fits = [](const std::string& root) { return header_size + root.size() < first_request_size; };
  if (entries.size() < first_request_size) {
    if (const std::string root = directory_of(entries); fits(root)) return {root, ""};
  }
  for (std::size_t leaf_size = std::max<std::size_t>(4096, entries.size() / 4096);;
       leaf_size += leaf_size / 2) {
    std::vector<std::string> leaves((entries.size() + leaf_size - 1) / leaf_size);
    for_each_task(leaves.size(), [&](std::size_t i) {
      const auto rest = entries.subspan(i * leaf_size);
      leaves[i] = directory_of(rest.first(std::min(leaf_size, rest.size())));
    });
    Directories all;
    std::vector<Entry> root;
    for (std::size_t i = 0; i < leaves.size(); ++i) {
      root.push_back({entries[i * leaf_size].number, all.leaves.size(),
                      static_cast<std::uint32_t>(leaves[i].size()), 0});
      all.leaves += leaves[i];
    }
    all.root = directory_of(root);
    if (fits(all.root)) return all;
  }
}

/// Where each tile goes. Equal ones, such as those within a lake, are stored once.
struct DataPlan {
  explicit DataPlan(const TileSpool& spool) {
    struct Place {
      const SpooledTile* tile;
      std::uint64_t offset;
    };
    std::vector<Place> remembered(std::size_t{1} << 16);  // The latest for each end of a hash.
    for (const SpooledTile& tile : spool.tiles()) {
      Place& place = remembered[tile.hash % remembered.size()];
      if (place.tile == nullptr || place.tile->hash != tile.hash ||
          spool.read(*place.tile) != spool.read(tile)) {
        place = {&tile, std::exchange(size, size + tile.size)};
        stored.push_back(&tile);
      }
      const std::uint64_t offset = place.offset;
      if (!entries.empty() && entries.back().offset == offset &&
          entries.back().number + entries.back().run == tile.number) {
        ++entries.back().run;
      } else {
        entries.push_back({tile.number, offset, tile.size, 1});
      }
    }
  }

  std::vector<Entry> entries;
  std::vector<const SpooledTile*> stored;
  std::uint64_t size = 0;
};

std::string header_of(const Tileset& tileset, std::uint64_t tile_count, const DataPlan& plan,
                      std::span<const std::uint64_t> section_sizes) {
  std::string out(magic);
  const auto add = [&](std::uint64_t number, int bytes) {
    for (int i = 0; i < bytes; ++i) out += static_cast<char>(number >> 8 * i);
  };
  const auto add_place = [&](const Point& p) {
    for (const double degrees : {p.x, p.y}) add(std::llround(degrees * 1e7), 4);
  };
  for (std::uint64_t offset = header_size; const std::uint64_t size : section_sizes) {
    add(std::exchange(offset, offset + size), 8);
    add(size, 8);
  }
  add(tile_count, 8);
  add(plan.entries.size(), 8);
  add(plan.stored.size(), 8);

  constexpr std::uint32_t clustered = 1;
  constexpr std::uint32_t plain = 1;
  constexpr std::uint32_t gzip = 2;
  constexpr std::uint32_t mvt = 1;
  for (const std::uint32_t byte :
       {clustered, gzip, tileset.is_gzipped ? gzip : plain, mvt, tileset.zooms.min, tileset.zooms.max})
    add(byte, 1);
  add_place(tileset.bounds_or_world().min);
  add_place(tileset.bounds_or_world().max);
  add(tileset.centre().second, 1);
  add_place(tileset.centre().first);
  return out;
}

class PmTiles : public Container {
 public:
  explicit PmTiles(const std::string& path) : path_(path), out_(path) {}

  void write(const TileSpool& spool, const Tileset& tileset, const TileChoice& choice) override {
    if (spool.tiles().empty()) return write_blank(tileset, choice);
    const DataPlan plan(spool);
    const auto [root, leaves] = directories_of(plan.entries);
    std::string members = tileset.json_members();
    if (!tileset.shard_rows.empty())
      members += std::string(",\"") + shard_member + "\":" + metadata_json(tileset.rows());
    const std::string metadata = gzipped('{' + members + '}');
    const std::uint64_t sizes[] = {root.size(), metadata.size(), leaves.size(), plan.size};
    out_.write(header_of(tileset, spool.tiles().size(), plan, sizes) + root + metadata);
    out_.write(leaves);
    constexpr std::size_t group_size = 256;
    const auto copy = [&](std::size_t group, TaskText& out) {
      for (std::size_t i = group * group_size; i < std::min(plan.stored.size(), (group + 1) * group_size);
           ++i) {
        out.text() += spool.read(*plan.stored[i]);
        out.drain_if_long();
      }
    };
    write_in_order((plan.stored.size() + group_size - 1) / group_size, copy,
                   [&](std::size_t /*group*/, std::string_view bytes) { out_.write(bytes); });
    out_.commit();
  }

 private:
  /// The format allows no archive without tiles, so this one has a tile without layers.
  void write_blank(const Tileset& tileset, const TileChoice& choice) {
    const std::string unknown_field = "\x80\1\1";  // Number 16, for extensions: a tile needs some bytes.
    TileSpool spool(path_);
    spool.add({tileset.zooms.min, 0, 0}, tileset.is_gzipped ? gzipped("") : unknown_field);
    spool.finish();
    write(spool, tileset, choice);
  }

  std::string path_;
  OutputFile out_;
};

}  // namespace

std::unique_ptr<Container> pmtiles::create(const std::string& path) {
  return std::make_unique<PmTiles>(path);
}

}  // namespace mullion::detail
