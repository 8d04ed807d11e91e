#include "io/files/input_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>
#include <optional>
#include <vector>

#include "io/files/descriptor.hpp"
#include "io/files/inflating.hpp"

namespace mullion::detail {
namespace {

[[noreturn]] void throw_unreadable(const std::string& path) {
  throw InputError(fmt::format("{}: can't read the file: {}", path, errno_text()));
}

Blob read_to_end(int descriptor, const std::string& path) {
  std::vector<std::byte> bytes(std::size_t{1} << 16);
  std::size_t size = 0;
  while (true) {
    if (size == bytes.size()) bytes.resize(2 * size);
    const ssize_t got = read(descriptor, bytes.data() + size, bytes.size() - size);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) throw_unreadable(path);
    if (got > 0) size += static_cast<std::size_t>(got);
  }
  bytes.resize(size);
  return Blob(std::move(bytes));
}

/// The size of all members' content, or nothing if it exceeds the room.
std::optional<std::size_t> inflate_members(std::string_view input, std::span<std::byte> room,
                                           const std::string& path) {
  const auto inflater = new_inflater();
  std::size_t size = 0;
  // Tape archives pad with zeros after the last member.
  while (input.find_first_not_of('\0') != std::string_view::npos) {
    std::size_t consumed = 0;
    std::size_t produced = 0;
    const auto result =
        libdeflate_gzip_decompress_ex(inflater.get(), input.data(), input.size(), room.data() + size,
                                      room.size() - size, &consumed, &produced);
    if (result == LIBDEFLATE_INSUFFICIENT_SPACE) return std::nullopt;
    if (result != LIBDEFLATE_SUCCESS) {
      throw InputError(fmt::format("{}: the gzip data is truncated or damaged", path));
    }
    input.remove_prefix(consumed);
    size += produced;
  }
  return size;
}

}  // namespace

Blob map_file(const std::string& path) {
  if (path == "-") return read_to_end(STDIN_FILENO, "standard input");
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (!file || fstat(file.get(), &status) != 0) throw_unreadable(path);
  if (!S_ISREG(status.st_mode) || status.st_size == 0) return read_to_end(file.get(), path);
  const auto size = static_cast<std::size_t>(status.st_size);
  void* const start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file.get(), 0);
  if (start == MAP_FAILED) throw_unreadable(path);
  return {own_mapping(start, size), {static_cast<const std::byte*>(start), size}};
}

bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1f\x8b\x08"); }

Blob gunzipped(const Blob& bytes, const std::string& path) {
  const std::string_view input = as_text(bytes);
  if (!is_gzip(input)) return bytes;
  const std::size_t limit = most_inflated(input.size());
  // The trailer gives the size of the last member modulo 2^32, which nearly always is the answer.
  std::uint32_t declared = 0;
  if (input.size() >= 18)
    std::memcpy(&declared, input.data() + input.size() - sizeof declared, sizeof declared);
  std::size_t room = std::min(limit, std::max<std::size_t>(declared, 4 * input.size()));
  while (true) {
    const std::shared_ptr<std::byte> memory = reserve_pages(room);
    if (const auto size = inflate_members(input, {memory.get(), room}, path)) {
      return {memory, {memory.get(), *size}};
    }
    if (room == limit) break;
    room = std::min(limit, 4 * room);
  }
  throw InputError(
      fmt::format("{}: the gzip data is damaged or grows more than {} times; if it is sound, "
                  "decompress it first",
                  path, max_compression_ratio));
}

}  // namespace mullion::detail
