// PMTiles version 3: header, root directory, metadata, leaf directories, then the tiles in order.
#pragma once

#include <cstdint>
#include <string_view>

#include "engine/storage/blob.hpp"
#include "io/tiles/container.hpp"

namespace mullion::detail::pmtiles {

inline constexpr std::string_view magic = "PMTiles\3";
inline constexpr std::size_t header_size = 127;

/// The member of a shard's metadata that holds its rows.
inline constexpr const char* shard_member = "mullion_shard";

struct Entry {
  std::uint64_t number;
  std::uint64_t offset;
  std::uint32_t size;
  std::uint32_t run;  ///< Of equal tiles. 0 marks a leaf directory.
};

std::unique_ptr<Container> create(const std::string& path);
std::unique_ptr<ArchiveReader> read(const std::string& path, Blob bytes);

}  // namespace mullion::detail::pmtiles
