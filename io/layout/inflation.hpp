// How far a layout's files may grow by gzip and by OASIS's own compression together.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>

#include "io/files/input_file.hpp"

namespace mullion::detail::layout {

/// Less than `most_inflated` for a small file, since two bytes of OASIS or DEF can be a whole shape.
inline std::size_t most_inflated_layout(std::size_t stored_size) {
  return std::max(std::size_t{16} << 20, stored_size * max_compression_ratio);
}

inline void check_inflation(const std::string& path, const Blob& content, std::size_t stored_size) {
  if (content.bytes().size() <= most_inflated_layout(stored_size)) return;
  throw InputError(path + ": the gzip data grows more than " + std::to_string(max_compression_ratio) +
                   " times; if it is sound, decompress it first");
}

/// `read_file` within that limit, for a LEF or a layer map.
inline Blob read_companion_file(const std::string& path) {
  const Blob stored = map_file(path);
  Blob content = gunzipped(stored, path);
  check_inflation(path, content, stored.bytes().size());
  return content;
}

}  // namespace mullion::detail::layout
