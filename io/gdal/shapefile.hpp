// What GDAL's shapefile driver leaves to its caller: finding shapefiles in a zip, noticing truncated parts,
// doing without the .shx, and the encoding of the text.
#pragma once

#include <string>
#include <vector>

#include "engine/storage/blob.hpp"
#include "io/source/reporter.hpp"

namespace mullion::detail {

/// Files in GDAL's memory file system, for content that isn't on disk as GDAL needs it.
class MemoryFolder {
 public:
  MemoryFolder();
  MemoryFolder(const MemoryFolder&) = delete;
  MemoryFolder& operator=(const MemoryFolder&) = delete;
  ~MemoryFolder();

  /// Returns the path for GDAL.
  std::string add(const std::string& name, Blob content);

 private:
  std::string path_;
  std::vector<Blob> contents_;
};

/// Paths for GDAL to the .shp files in a zip, in the order of their names. `name` is for messages.
std::vector<std::string> shapefiles_in_zip(const std::string& zip_path, const std::string& name);

struct PreparedShapefile {
  std::string path;      ///< For GDAL.
  std::string encoding;  ///< As its .cpg file spells it, if it has one.
};

/// Checks that the parts are whole. Without a .shx it works on a copy in memory, not to write beside the
/// input.
PreparedShapefile prepare_shapefile(const std::string& path, const std::string& name, MemoryFolder& memory,
                                    Reporter& reporter);

}  // namespace mullion::detail
