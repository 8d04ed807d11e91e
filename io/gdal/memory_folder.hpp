// Files in GDAL's memory file system, for content that isn't on disk as GDAL needs it.
#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

#include "engine/storage/blob.hpp"
#include "io/gdal/handles.hpp"

namespace mullion::detail {

class MemoryFolder {
 public:
  MemoryFolder() = default;
  MemoryFolder(const MemoryFolder&) = delete;
  MemoryFolder& operator=(const MemoryFolder&) = delete;

  ~MemoryFolder() {
    if (!contents_.empty()) VSIRmdirRecursive(path_.c_str());
  }

  /// Returns the path for GDAL. The content isn't copied.
  std::string add(const std::string& name, Blob content) {
    std::string path = path_ + "/" + name;
    // The file is only ever opened for reading.
    auto* const bytes = reinterpret_cast<GByte*>(const_cast<std::byte*>(content.bytes().data()));
    const OwnedFile file(VSIFileFromMemBuffer(path.c_str(), bytes, content.bytes().size(), FALSE));
    contents_.push_back(std::move(content));
    return path;
  }

 private:
  static inline std::atomic<std::uint64_t> next_number = 0;

  std::string path_ = "/vsimem/mullion-" + std::to_string(next_number++);
  std::vector<Blob> contents_;
};

}  // namespace mullion::detail
