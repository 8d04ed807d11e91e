// Whole files as bytes. Failures are InputErrors that name the file and the cause.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

#include "engine/storage/blob.hpp"

namespace mullion::detail {

inline constexpr std::size_t max_compression_ratio = 200;

/// The size to which compressed data may grow: by that ratio, or to 256 MiB if that is more.
inline std::size_t most_inflated(std::size_t compressed_size) {
  return std::max(std::size_t{256} << 20, compressed_size * max_compression_ratio);
}

/// The file as it is stored: mapped, or read to its end if it is a pipe. "-" is standard input.
Blob map_file(const std::string& path);

bool is_gzip(std::string_view bytes);

/// The bytes themselves, or their content if they are gzip data. `path` is for messages.
Blob gunzipped(const Blob& bytes, const std::string& path);

inline Blob read_file(const std::string& path) { return gunzipped(map_file(path), path); }

inline std::string_view as_text(const Blob& blob) {
  return {reinterpret_cast<const char*>(blob.bytes().data()), blob.bytes().size()};
}

}  // namespace mullion::detail
