#include "io/library/open.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "io/files/input_file.hpp"
#include "io/layout/layout_source.hpp"
#include "io/maps/map_file.hpp"
#include "io/maps/map_shards.hpp"
#include "io/maps/map_source.hpp"
#include "io/maps/saved_map.hpp"
#include "io/saved/saved_file.hpp"
#include "io/text/encoding.hpp"

namespace mullion::detail {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse(const MapFile& file) {
  const std::string extension = lower_case(fs::path(file.path).extension().string());
  std::string cause =
      "the content is in no format that Mullion reads: shapefile, GeoJSON, GeoPackage, FlatGeobuf, "
      "OpenStreetMap, CSV, GDSII, OASIS, DEF or a saved index";
  if (file.content.bytes().empty()) cause = "the file is empty";
  if (file.format == Format::lef)
    cause = "a LEF file is a library; name a DEF file, and give this one with --lef";
  if (extension == ".dbf" || extension == ".prj" || extension == ".cpg")
    cause = "this is part of a shapefile; name the .shp file";
  throw InputError(fmt::format("{}: {}", file.path, cause));
}

MapFile inspect(const std::string& argument, const OpenOptions& options) {
  const auto [name, path] = SourceArgument(argument);
  MapFile file = inspect_file(path);
  file.name = name;
  file.layers = options.layers;
  file.encoding = options.encoding;
  file.window = options.window;
  // The name of a saved index is a promise, where that of other text says little.
  if ((file.format == Format::text || file.format == Format::unknown) && path.ends_with(".mullion"))
    file.format = Format::saved_index;
  if (file.format == Format::unknown || file.format == Format::lef) refuse(file);
  return file;
}

/// Also gives notice of old trees.
SourceKind kind_of(const MapFile& file, Reporter& reporter) {
  if (file.format != Format::saved_index)
    return is_layout(file.format) ? SourceKind::layout : SourceKind::map;
  const SavedFile saved(file.path, file.content);
  if (!saved.has_current_trees()) {
    reporter.warn(
        fmt::format("{}: the trees are from another version of Mullion, and are rebuilt as needed; "
                    "`mullion build` on this file makes one that opens at once",
                    file.path));
  }
  return saved.kind();
}

std::unique_ptr<Source> open_as_layout(const MapFile& file, const OpenOptions& options, Reporter& reporter) {
  if (!file.name.empty())
    throw UsageError(fmt::format("{}: NAME=FILE applies to maps, and this is a layout", file.path));
  if (file.format == Format::saved_index)
    return open_saved_layout(SavedFile(file.path, file.content), options, reporter);
  return open_layout(file.path, file.content, file.stored_size, file.format, options, reporter);
}

std::unique_ptr<Source> open_as_map(std::vector<MapFile> files, const OpenOptions& options,
                                    Reporter& reporter, const Shard* shard) {
  if (!options.lef_files.empty() || !options.layer_map.empty())
    throw UsageError("--lef and --layer-map apply to layouts, and this source is a map");
  return map_source(shard == nullptr ? read_map(std::move(files), reporter)
                                     : read_shard(std::move(files), *shard, reporter));
}

}  // namespace

SourceArgument::SourceArgument(const std::string& argument) : path(argument) {
  const std::size_t equals = argument.find('=');
  std::error_code ignored;
  if (equals == 0 || equals >= argument.find('/') || fs::exists(argument, ignored)) return;
  name = valid_utf8(argument.substr(0, equals));
  path = argument.substr(equals + 1);
}

std::unique_ptr<Source> open_source(std::span<const std::string> arguments, const OpenOptions& options,
                                    Reporter& reporter, const Shard* shard) {
  if (arguments.empty()) throw UsageError("name a SOURCE: map files, one layout, or saved indexes");
  if (!options.encoding.empty() && !Decoder::for_encoding(options.encoding)) {
    throw UsageError(
        fmt::format("--encoding {}: unknown encoding; `iconv -l` lists the known ones", options.encoding));
  }
  std::vector<MapFile> files;
  std::vector<Blob> saved_inputs;
  std::unique_ptr<Source> source;
  for (const std::string& argument : arguments) {
    const MapFile& file = files.emplace_back(inspect(argument, options));
    if (file.format == Format::saved_index) saved_inputs.push_back(file.content);
    if (kind_of(file, reporter) == SourceKind::map) continue;
    if (arguments.size() > 1)
      throw UsageError(fmt::format("{}: a layout must be the only SOURCE", file.path));
    if (shard != nullptr) throw UsageError(file.path + ": --shard applies to maps, and this is a layout");
    source = open_as_layout(file, options, reporter);
  }
  if (!source) source = open_as_map(std::move(files), options, reporter, shard);
  source->saved_inputs = std::move(saved_inputs);
  return source;
}

void verify_saved(const std::string& path, Reporter& reporter) {
  const std::span<const std::string> arguments(&path, 1);
  naming_damage(arguments, [&] {
    const Blob content = read_file(path);
    SavedFile(path, content).verify_checksums();
    const MapFile file{path, "", content, false, Format::saved_index};
    const bool is_map = kind_of(file, reporter) == SourceKind::map;
    (is_map ? map_source(load_map(SavedFile(path, content))) : open_as_layout(file, {}, reporter))->verify();
  });
}

void save_source(const Source& source, const QueryOptions& options, const std::string& path) {
  // Damage that was copied would get checksums that vouch for it.
  for (const Blob& input : source.saved_inputs) SavedFile("", input).verify_checksums();
  SavedWriter writer(source.kind());
  source.save(options, writer);
  writer.write(path);
}

}  // namespace mullion::detail
