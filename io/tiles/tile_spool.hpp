// Tiles that arrive in any order, kept on disk until they can be written in one order.
#pragma once

#include <cstdint>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/tiles/tile_id.hpp"
#include "io/files/descriptor.hpp"

namespace mullion::detail {

struct SpooledTile {
  std::uint64_t number;  ///< See `tile_number`.
  std::uint64_t offset;
  std::uint32_t size;
  std::uint32_t hash;  ///< Of its bytes.
};

class TileSpool {
 public:
  /// The file has no name, and is on the disk of the output at `path`.
  explicit TileSpool(const std::string& path);

  /// Any thread may call it.
  void add(const TileId& tile, std::string_view bytes);

  /// Of all tiles so far, whatever their order. It is 0 without any.
  [[nodiscard]] std::uint64_t checksum() const { return checksum_; }

  /// Call this after the last `add`, and before reading.
  void finish();

  /// By number.
  [[nodiscard]] std::span<const SpooledTile> tiles() const { return tiles_; }

  /// Any thread may call it.
  [[nodiscard]] std::string read(const SpooledTile& tile) const;

 private:
  void flush();
  [[noreturn]] void fail() const;

  std::string name_;
  Descriptor file_;
  std::mutex mutex_;
  std::string buffer_;
  std::uint64_t size_ = 0;
  std::uint64_t checksum_ = 0;
  std::vector<SpooledTile> tiles_;
};

}  // namespace mullion::detail
