#include "io/maps/map_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <filesystem>

#include "engine/parallel/tasks.hpp"
#include "io/files/input_file.hpp"
#include "io/gdal/gdal_module.hpp"
#include "io/maps/geojson.hpp"
#include "io/maps/map_conversion.hpp"
#include "io/maps/map_shards.hpp"
#include "io/maps/map_union.hpp"
#include "io/maps/repeats.hpp"
#include "io/maps/saved_map.hpp"
#include "io/maps/wkt_table.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

/// Holds a file's warnings back, so that they come in the files' order however those are read.
class HeldWarnings : public Reporter {
 public:
  void warn(std::string_view message) override { messages_.emplace_back(message); }

  void release(Reporter& reporter) const {
    for (const std::string& message : messages_) reporter.warn(message);
  }

 private:
  std::vector<std::string> messages_;
};

/// The layers of one file may differ in their CRS.
Map read_layers(const MapFile& file, Reporter& reporter) {
  std::vector<Map> layers = gdal().read(file, reporter);
  std::vector<NamedCrs> named;
  named.reserve(layers.size());
  for (const Map& layer : layers) named.push_back({layer.tables.front().layer, layer.crs});
  const NamedCrs& leader = leading_layer(file, named);
  Map map{layers.front().format, leader.crs, {}};
  for (Map& layer : layers) {
    const std::string name = layer.tables.front().layer;
    try {
      if (is_asked_for(file, name))
        convert_map(layer, fmt::format("{}, layer {}", file.path, name), map.crs, leader.name, reporter);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}; with --layer a layer stays in its own CRS", error.what()));
    }
    map.tables.push_back(std::move(layer.tables.front()));
  }
  return map;
}

Map read_one(const MapFile& file, Reporter& reporter) {
  if (file.format == Format::saved_index) return load_map(SavedFile(file.path, file.content));
  if (file.format == Format::json) return read_geojson(file, reporter);
  if (file.format == Format::text) return read_wkt_table(file, reporter);
  return read_layers(file, reporter);
}

}  // namespace

MapFile inspect_file(const std::string& path) {
  const Blob stored = map_file(path);
  const Blob content = gunzipped(stored, path);
  std::error_code ignored;
  const bool is_plain =
      !is_gzip(as_text(stored)) && path != "-" && std::filesystem::is_regular_file(path, ignored);
  MapFile file{path, "", content, is_plain, detect_format(as_text(content))};
  file.stored_size = stored.bytes().size();
  return file;
}

std::string layer_name_of(const std::string& path) {
  if (path == "-") return "stdin";
  std::filesystem::path name = std::filesystem::path(path).filename();
  if (lower_case(name.extension().string()) == ".gz") name = name.stem();
  return valid_utf8(name.stem().string());
}

Map read_map(std::vector<MapFile> files, Reporter& reporter) {
  drop_repeated_files(files, reporter);
  std::vector<MapFile> unread = files;
  for (MapFile& file : files) file.content = {};  // So that each can go once it is read.
  std::vector<Map> maps = read_each(std::move(unread), reporter);
  unite_shards(files, maps, reporter);
  return unite_maps(files, std::move(maps), reporter);
}

std::vector<Map> read_each(std::vector<MapFile> files, Reporter& reporter) {
  std::vector<Map> maps(files.size());
  maps.front() = read_one(files.front(), reporter);
  if (files.size() == 1) return maps;
  std::vector<HeldWarnings> warnings(files.size());
  std::vector<std::exception_ptr> errors(files.size());
  std::atomic<std::size_t> done = 1;
  for_each_task(files.size() - 1, [&](std::size_t task) {
    const std::size_t i = task + 1;
    files[i].window_crs = maps.front().crs;
    try {
      maps[i] = read_one(files[i], warnings[i]);
    } catch (const Error&) {
      errors[i] = std::current_exception();
    }
    files[i].content = {};
    reporter.progress("reading", ++done, files.size());
  });
  for (std::size_t i = 1; i < files.size(); ++i) {
    if (errors[i]) std::rethrow_exception(errors[i]);
    warnings[i].release(reporter);
  }
  return maps;
}

}  // namespace mullion::detail
