#include "io/tiles/tile_spool.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <filesystem>

#include "io/files/output_file.hpp"

namespace mullion::detail {

TileSpool::TileSpool(const std::string& path) : name_(path) {
  std::filesystem::path beside = std::filesystem::absolute(path).lexically_normal();
  if (!beside.has_filename()) beside = beside.parent_path();
  const std::string temporary = temporary_path(beside);
  file_ = Descriptor(open(temporary.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0600));
  if (!file_) fail();
  unlink(temporary.c_str());
}

void TileSpool::add(const TileId& tile, std::string_view bytes) {
  const std::uint64_t number = tile_number(tile);
  const std::uint64_t hash = XXH3_64bits(bytes.data(), bytes.size());
  if (bytes.size() > UINT32_MAX)
    throw Error("tile " + tile.name() + " would pass 4 GB; start at a higher zoom");
  const std::lock_guard lock(mutex_);
  tiles_.push_back(
      {number, size_, static_cast<std::uint32_t>(bytes.size()), static_cast<std::uint32_t>(hash)});
  checksum_ += hash * (2 * number + 1);
  size_ += bytes.size();
  buffer_ += bytes;
  if (buffer_.size() >= std::size_t{1} << 16) flush();
}

void TileSpool::finish() {
  flush();
  std::ranges::sort(tiles_, {}, &SpooledTile::number);
}

std::string TileSpool::read(const SpooledTile& tile) const {
  std::string bytes(tile.size, '\0');
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t got =
        pread(file_.get(), bytes.data() + done, bytes.size() - done, static_cast<off_t>(tile.offset + done));
    if (got > 0) done += static_cast<std::size_t>(got);
    if (got == 0 || (got < 0 && errno != EINTR)) fail();
  }
  return bytes;
}

void TileSpool::flush() {
  if (!write_all(file_, buffer_)) fail();
  buffer_.clear();
}

void TileSpool::fail() const { throw Error(fmt::format("{}: can't write: {}", name_, errno_text())); }

}  // namespace mullion::detail
