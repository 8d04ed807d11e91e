// The bytes of a saved index, at the offsets that docs/saved-index.md gives. It needs the xxhash library.
#pragma once

#include <xxhash.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace mullion::saved_bytes {

inline constexpr std::size_t version_at = 12;
inline constexpr std::size_t checksum_at = 16;
inline constexpr std::size_t checked_from = 24;
inline constexpr std::size_t tree_layout_at = 36;
inline constexpr std::size_t section_count_at = 40;
inline constexpr std::size_t reserved_at = 48;
inline constexpr std::size_t record_size = 64;

inline std::uint64_t number_at(std::string_view file, std::size_t at) {
  std::uint64_t number = 0;
  std::memcpy(&number, &file[at], sizeof number);
  return number;
}

inline bool has_table(std::string_view file) {
  return file.size() >= record_size && number_at(file, section_count_at) < file.size() / record_size;
}

inline std::size_t table_end(std::string_view file) {
  return record_size * (1 + number_at(file, section_count_at));
}

/// As much as the file has of the section whose entry in the table is at that offset.
inline std::string_view section_of(std::string_view file, std::size_t entry) {
  return file.substr(std::min(number_at(file, entry + 40), file.size()), number_at(file, entry + 48));
}

/// Gives the file the checksums of its present content.
inline std::string resealed(std::string file) {
  const auto seal = [&](std::size_t at, std::string_view bytes) {
    const std::uint64_t checksum = XXH3_64bits(bytes.data(), bytes.size());
    std::memcpy(&file[at], &checksum, sizeof checksum);
  };
  const std::size_t end = table_end(file);
  for (std::size_t entry = record_size; entry < end; entry += record_size)
    seal(entry + 56, section_of(file, entry));
  seal(checksum_at, std::string_view(file).substr(checked_from, end - checked_from));
  return file;
}

}  // namespace mullion::saved_bytes
