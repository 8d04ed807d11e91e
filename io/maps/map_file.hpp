// One file of a map, as a reader gets it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/storage/blob.hpp"
#include "io/maps/map.hpp"
#include "io/source/format.hpp"
#include "io/source/reporter.hpp"

namespace mullion::detail {

struct Stretch;

struct MapFile {
  std::string path;
  std::string name;  ///< From NAME=FILE, or empty.
  Blob content;      ///< Without gzip.
  bool is_plain;     ///< Whether a library that opens `path` finds the same bytes.
  Format format;

  /// Of several layers, those that aren't named here may be left empty. None means all.
  std::vector<std::string> layers = {};
  std::string encoding = {};
  /// Features that miss this window may be left out, if the file is in `window_crs` or that is unset.
  std::optional<Box> window = {};
  std::optional<Crs> window_crs = {};
  std::size_t stored_size = 0;  ///< With gzip.
  Stretch* stretch = nullptr;   ///< For the reader's TableBuilder.
};

/// Maps a file, or reads it if it is a pipe or gzipped, and tells its format.
MapFile inspect_file(const std::string& path);

/// The file's name without its folder and extensions, such as "roads" for "data/roads.geojson.gz".
std::string layer_name_of(const std::string& path);

/// Reads the files, saved indexes too, as one map in the CRS of the first.
Map read_map(std::vector<MapFile> files, Reporter& reporter);

/// Its first step: a map for each file.
std::vector<Map> read_each(std::vector<MapFile> files, Reporter& reporter);

}  // namespace mullion::detail
