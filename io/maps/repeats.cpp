#include "io/maps/repeats.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <filesystem>
#include <map>

#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

/// Equal for the paths of one file. That of a saved feature may be gone, and is then known by its path.
std::string identity_of(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0) return fmt::format("file {} {}", status.st_dev, status.st_ino);
  return "path " + std::filesystem::path(path).lexically_normal().string();
}

/// So long that different features never have the same.
using Fingerprint = std::pair<std::uint64_t, std::uint64_t>;

Fingerprint fingerprint_of(const Table& table, std::uint32_t feature) {
  const ShapeView shape = table.shapes.at(feature);
  Fingerprint print;
  for (const std::span<const std::byte> bytes :
       {table.rows.at(feature), std::as_bytes(shape.nodes), std::as_bytes(shape.points)}) {
    const XXH128_hash_t hash = XXH3_128bits_withSeed(bytes.data(), bytes.size(), print.first);
    print = {hash.low64, print.second ^ hash.high64};
  }
  return print;
}

/// The features that one table has from one file.
struct Piece {
  std::size_t map;
  Table* table;
  std::uint32_t first;
  std::uint32_t end;
};

/// By layer and file, each list in source order.
std::map<std::pair<std::string, std::string>, std::vector<Piece>> pieces_of(std::span<Map> maps) {
  std::map<std::pair<std::string, std::string>, std::vector<Piece>> pieces;
  for (std::size_t map = 0; map < maps.size(); ++map) {
    for (Table& table : maps[map].tables) {
      for (std::size_t i = 0; i < table.origins.size(); ++i) {
        pieces[{table.layer, identity_of(table.origins[i].file)}].push_back(
            {map, &table, table.origins[i].first, table.end_of_origin(i)});
      }
    }
  }
  return pieces;
}

/// Within one map a file may well hold the same feature twice.
void find_repeats(std::span<const Piece> pieces, std::map<Table*, std::vector<std::uint32_t>>& repeats) {
  struct Entry {
    Fingerprint print;
    std::uint32_t piece;
    std::uint32_t feature;
  };
  std::vector<Entry> entries;
  for (std::uint32_t i = 0; i < pieces.size(); ++i) {
    for (std::uint32_t feature = pieces[i].first; feature < pieces[i].end; ++feature)
      entries.push_back({fingerprint_of(*pieces[i].table, feature), i, feature});
  }
  std::ranges::sort(entries, {}, [](const Entry& entry) { return std::pair(entry.print, entry.piece); });
  const Entry* original = nullptr;
  for (const Entry& entry : entries) {
    if (original == nullptr || original->print != entry.print) original = &entry;
    if (pieces[entry.piece].map != pieces[original->piece].map)
      repeats[pieces[entry.piece].table].push_back(entry.feature);
  }
}

}  // namespace

void drop_repeated_files(std::vector<MapFile>& files, Reporter& reporter) {
  std::map<std::pair<std::string, std::string>, std::string> paths;
  std::vector<MapFile> kept;
  for (MapFile& file : files) {
    const auto [entry, is_new] = paths.try_emplace({file.name, identity_of(file.path)}, file.path);
    if (is_new) {
      kept.push_back(std::move(file));
    } else {
      reporter.warn(fmt::format("{}: the file is given twice{}, and counts once", file.path,
                                entry->second == file.path ? "" : ", also as " + entry->second));
    }
  }
  files = std::move(kept);
}

void mark_repeats(std::span<const MapFile> files, std::span<Map> maps, Reporter& reporter) {
  if (maps.size() == 1) return;
  std::map<Table*, std::vector<std::uint32_t>> repeats;
  for (const auto& [key, pieces] : pieces_of(maps)) {
    if (pieces.front().map != pieces.back().map) find_repeats(pieces, repeats);
  }
  for (std::size_t i = 0; i < maps.size(); ++i) {
    std::uint64_t count = 0;
    for (Table& table : maps[i].tables) {
      std::vector<std::uint32_t>& features = repeats[&table];
      std::ranges::sort(features);
      for (const std::uint32_t feature : features) table.segments -= segment_count(table.shapes.at(feature));
      count += features.size();
      table.repeats = Repeats(std::move(features));
    }
    if (count == 0) continue;
    reporter.warn(fmt::format("{}: left out {} that an earlier SOURCE has from the same file", files[i].path,
                              counted(count, "feature")));
  }
}

}  // namespace mullion::detail
