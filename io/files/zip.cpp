#include "io/files/zip.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "io/files/byte_reader.hpp"
#include "io/files/inflating.hpp"
#include "io/files/input_file.hpp"
#include "io/text/encoding.hpp"

namespace mullion::detail {
namespace {

constexpr std::uint16_t stored = 0;
constexpr std::uint16_t deflated = 8;

/// A reader just after the signature that must stand at `offset`.
ByteReader record_at(std::string_view zip, std::uint64_t offset, std::string_view signature,
                     const std::string& damaged) {
  ByteReader in(zip, damaged.c_str());
  in.bytes(offset);
  if (in.bytes(signature.size()) != signature) throw InputError(damaged);
  return in;
}

/// Where the list of members starts, and where it ends.
std::pair<std::uint64_t, std::uint64_t> find_directory(std::string_view zip, const std::string& damaged) {
  constexpr std::size_t locator_size = 20;
  const std::size_t last = zip.rfind("PK\5\6");
  ByteReader in = record_at(zip, last, "PK\5\6", damaged);
  in.bytes(8);
  std::uint64_t size = in.little_endian<std::uint32_t>();
  std::uint64_t start = in.little_endian<std::uint32_t>();
  in.bytes(2);
  if (last >= locator_size && zip.substr(last - locator_size).starts_with("PK\6\7")) {
    in = record_at(zip, last - locator_size, "PK\6\7", damaged);
    in.bytes(4);
    in = record_at(zip, in.little_endian<std::uint64_t>(), "PK\6\6", damaged);
    in.bytes(36);
    size = in.little_endian<std::uint64_t>();
    start = in.little_endian<std::uint64_t>();
  }
  if (size > zip.size() || start > zip.size()) throw InputError(damaged);
  return {start, start + size};
}

/// The numbers that didn't fit in 32 bits are in an extra field.
void widen(ZipArchive::Member& member, std::string_view extras, const std::string& damaged) {
  for (ByteReader in(extras, damaged.c_str()); in.left() >= 4;) {
    const auto kind = in.little_endian<std::uint16_t>();
    const std::size_t size = in.little_endian<std::uint16_t>();
    ByteReader field(in.bytes(std::min(size, in.left())), damaged.c_str());
    for (std::uint64_t* number : {&member.size, &member.packed_size, &member.offset}) {
      if (kind == 1 && *number == UINT32_MAX) *number = field.little_endian<std::uint64_t>();
    }
  }
}

ZipArchive::Member take_member(ByteReader& in, const std::string& damaged) {
  ZipArchive::Member member{};
  in.bytes(4);
  member.is_encrypted = (in.little_endian<std::uint16_t>() & 1) != 0;
  member.method = in.little_endian<std::uint16_t>();
  in.bytes(4);
  member.checksum = in.little_endian<std::uint32_t>();
  member.packed_size = in.little_endian<std::uint32_t>();
  member.size = in.little_endian<std::uint32_t>();
  const auto name_size = in.little_endian<std::uint16_t>();
  const auto extras_size = in.little_endian<std::uint16_t>();
  const auto comment_size = in.little_endian<std::uint16_t>();
  in.bytes(8);
  member.offset = in.little_endian<std::uint32_t>();
  member.name = valid_utf8(in.bytes(name_size));
  std::replace(member.name.begin(), member.name.end(), '\\', '/');  // As some Windows tools write them.
  widen(member, in.bytes(extras_size), damaged);
  in.bytes(comment_size);
  return member;
}

}  // namespace

ZipArchive::ZipArchive(Blob bytes, std::string path)
    : bytes_(std::move(bytes)),
      path_(std::move(path)),
      damaged_(path_ + ": the zip file is truncated or damaged") {
  const std::string_view zip = as_text(bytes_);
  std::uint64_t room = most_inflated(zip.size());
  for (auto [at, end] = find_directory(zip, damaged_); at < end;) {
    ByteReader in = record_at(zip, at, "PK\1\2", damaged_);
    const Member& member = members_.emplace_back(take_member(in, damaged_));
    at = in.position();
    // Members may share their bytes, so only the sum bounds the work.
    const std::uint64_t size = std::max(member.size, member.packed_size);
    if (size > room) {
      throw InputError(
          fmt::format("{}: the zip file grows more than {} times; if it is sound, unpack it first", path_,
                      max_compression_ratio));
    }
    room -= size;
  }
}

Blob ZipArchive::read(const Member& member) const {
  if (member.is_encrypted || (member.method != stored && member.method != deflated)) {
    throw InputError(fmt::format("{}: {} is {}; unpack the zip file first", path_, member.name,
                                 member.is_encrypted ? "encrypted" : "compressed in an unusual way"));
  }
  ByteReader in = record_at(as_text(bytes_), member.offset, "PK\3\4", damaged_);
  in.bytes(22);
  const std::size_t name_size = in.little_endian<std::uint16_t>();
  in.bytes(name_size + in.little_endian<std::uint16_t>());
  in.need(member.packed_size);
  Blob content = bytes_.part({in.position(), member.packed_size});
  if (member.method == deflated && member.size > 0) {
    const std::shared_ptr<std::byte> memory = reserve_pages(member.size);
    if (libdeflate_deflate_decompress(new_inflater().get(), content.bytes().data(), member.packed_size,
                                      memory.get(), member.size, nullptr) != LIBDEFLATE_SUCCESS) {
      throw InputError(damaged_);
    }
    content = {memory, {memory.get(), member.size}};
  }
  if (member.size == 0) return {};
  if (libdeflate_crc32(0, content.bytes().data(), content.bytes().size()) != member.checksum)
    throw InputError(fmt::format("{}: the checksum of {} is wrong", damaged_, member.name));
  return content;
}

}  // namespace mullion::detail
