#include "io/maps/map_shards.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/maps/map_union.hpp"
#include "io/maps/repeats.hpp"
#include "io/maps/stretch.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

class ProgressOnly : public Reporter {
 public:
  explicit ProgressOnly(Reporter& reporter) : reporter_(reporter) {}

  void progress(std::string_view task, std::uint64_t done, std::uint64_t total) override {
    reporter_.progress(task, done, total);
  }

 private:
  Reporter& reporter_;
};

void add_description(Digest& digest, const Map& map) {
  digest.add(map.crs.code + map.crs.wkt);
  for (const Table& table : map.tables) {
    digest.add(table.layer);
    for (const Field& field : table.fields) digest.add(field.name);
    for (const Origin& origin : table.origins) digest.add(origin.file);
  }
}

/// `places` has the position among `maps` of each shard, or their number if it isn't there.
void check_shards(std::span<const Map> maps, std::span<const std::size_t> places, const std::string& path) {
  std::vector<std::string> missing;
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (places[i] == maps.size()) missing.push_back(fmt::format("{}/{}", i, places.size()));
  }
  if (!missing.empty()) {
    throw InputError(fmt::format(
        "{}: this is one of {} shards, and the rest must come with it; missing, or built from another source "
        "or with other flags: {}",
        path, places.size(), listed(missing)));
  }
  for (const std::size_t place : places) {
    if (maps[place].tables.size() != maps[places.front()].tables.size())
      throw InputError(path + ": the shards of this build have different layers");
  }
}

/// A table's pieces stay apart, and so mapped, but follow each other.
Map united(std::span<Map> maps, std::span<const std::size_t> places) {
  const Map& first = maps[places.front()];
  Map whole{first.format, first.crs, {}};
  for (std::size_t table = 0; table < first.tables.size(); ++table) {
    for (const std::size_t place : places) whole.tables.push_back(std::move(maps[place].tables[table]));
  }
  return whole;
}

}  // namespace

Map read_shard(std::vector<MapFile> files, Shard shard, Reporter& reporter) {
  drop_repeated_files(files, reporter);
  std::vector<Stretch> stretches(files.size());
  for (std::size_t i = 0; i < files.size(); ++i) {
    if (files[i].format == Format::saved_index)
      throw UsageError(files[i].path + ": --shard divides map files, and this is a saved index");
    files[i].stretch = &stretches[i];
  }
  std::vector<Map> maps = read_each(files, reporter);

  Digest build;
  build.add(shard.count);
  std::uint64_t total = 0;
  for (const Stretch& stretch : stretches) {
    total += stretch.length;
    build.add(stretch.content.value());
  }
  const std::uint64_t share = total / shard.count + 1;
  const std::uint64_t first = share * shard.index;
  ProgressOnly progress(reporter);  // The first reading gave the warnings.
  for (std::uint64_t i = 0, start = 0; i < files.size(); ++i) {
    const Stretch measured = stretches[i];
    const auto within = [&](std::uint64_t at) {
      return std::clamp(at, start, start + measured.length) - start;
    };
    stretches[i] = {within(first), within(first + share)};
    start += measured.length;
    if (stretches[i].first == stretches[i].end) continue;
    maps[i] = std::move(read_each({files[i]}, progress).front());
    if (stretches[i].content.value() != measured.content.value())
      throw InputError(files[i].path + ": the file changed while it was read");
  }
  // Until now a table had the extent of all its features, by which a reader may tell the CRS.
  for (Map& map : maps) {
    for (Table& table : map.tables) table.extent = bounds(table.shapes.points());
  }
  Map map = unite_maps(files, std::move(maps), reporter);
  add_description(build, map);
  map.shard = {shard.index, shard.count, build.value()};
  return map;
}

void unite_shards(std::vector<MapFile>& files, std::vector<Map>& maps, Reporter& reporter) {
  for (std::size_t first = 0; first < maps.size(); ++first) {
    const std::optional<ShardMark> mark = maps[first].shard;
    if (!mark) continue;
    if (maps.size() == 1 && mark->count > 1) {
      return reporter.warn(fmt::format("{}: this is only shard {}/{}; give them all for the whole map",
                                       files[first].path, mark->index, mark->count));
    }
    std::vector<std::size_t> places(mark->count, maps.size());
    std::vector<std::size_t> members;
    for (std::size_t i = first; i < maps.size(); ++i) {
      const std::optional<ShardMark>& other = maps[i].shard;
      if (!other || other->build != mark->build || other->count != mark->count ||
          files[i].name != files[first].name) {
        continue;
      }
      members.push_back(i);
      if (places[other->index] == maps.size()) {
        places[other->index] = i;
      } else {
        reporter.warn(fmt::format("{}: this is the same shard as {}, and counts once", files[i].path,
                                  files[places[other->index]].path));
      }
    }
    check_shards(maps, places, files[first].path);
    maps[first] = united(maps, places);
    for (; members.size() > 1; members.pop_back()) {
      maps.erase(maps.begin() + static_cast<std::ptrdiff_t>(members.back()));
      files.erase(files.begin() + static_cast<std::ptrdiff_t>(members.back()));
    }
  }
}

}  // namespace mullion::detail
