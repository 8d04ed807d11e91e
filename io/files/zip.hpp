// The members of a zip file, as PKWARE's APPNOTE.TXT describes it, with the 64-bit extensions.
//
// GDAL's own reader passes over a wrong checksum, loses some names, and takes quadratic time to list them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/storage/blob.hpp"

namespace mullion::detail {

/// Failures are InputErrors that name the file.
class ZipArchive {
 public:
  struct Member {
    std::string name;  ///< Valid UTF-8, with forward slashes.
    bool is_encrypted;
    std::uint16_t method;
    std::uint32_t checksum;
    std::uint64_t packed_size;
    std::uint64_t size;
    std::uint64_t offset;
  };

  /// Refuses an archive that would grow past `most_inflated`.
  ZipArchive(Blob bytes, std::string path);

  [[nodiscard]] const std::vector<Member>& members() const { return members_; }

  [[nodiscard]] Blob read(const Member& member) const;

 private:
  Blob bytes_;
  std::string path_;
  std::string damaged_;
  std::vector<Member> members_;
};

}  // namespace mullion::detail
