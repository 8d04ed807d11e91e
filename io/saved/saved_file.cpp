#include "io/saved/saved_file.hpp"

#include <fmt/core.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstring>

#include "engine/index/shape_index.hpp"
#include "io/files/input_file.hpp"
#include "io/files/output_file.hpp"
#include "io/source/format.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

static_assert(std::endian::native == std::endian::little,
              "saved indexes are little-endian and used in place");

struct Header {
  std::array<char, 12> magic;
  std::uint32_t format_version;
  std::uint64_t checksum;  ///< Of the rest of the header, and the section table.
  std::uint64_t file_size;
  SourceKind kind;
  std::uint32_t tree_layout;
  std::uint64_t section_count;
  std::array<std::uint64_t, 2> reserved;
};

struct Entry {
  std::array<char, 32> name;
  std::uint64_t is_tree;
  Slice<std::byte> place;
  std::uint64_t checksum;
};

static_assert(sizeof(Header) == 64 && sizeof(Entry) == 64 && blob_alignment == 64);

std::uint64_t checksum_of(std::span<const std::byte> bytes) {
  return XXH3_64bits(bytes.data(), bytes.size());
}

std::uint64_t padded(std::uint64_t size) {
  return (size + blob_alignment - 1) / blob_alignment * blob_alignment;
}

Slice<Entry> table_of(const Header& header) { return {sizeof(Header), header.section_count}; }

std::span<const Entry> entries_of(BlobView file) { return file[table_of(file.header<Header>())]; }

std::uint64_t header_checksum(BlobView file) {
  const std::size_t end = sizeof(Header) + entries_of(file).size_bytes();
  return checksum_of(checked_range(file.bytes(), offsetof(Header, file_size), end));
}

std::string_view name_of(const Entry& entry) {
  return {entry.name.data(), strnlen(entry.name.data(), entry.name.size())};
}

void verify_checksum(BlobView file, const Entry& entry) {
  if (checksum_of(file[entry.place]) != entry.checksum) {
    throw_damaged(fmt::format("the section {} doesn't match its checksum", name_of(entry)).c_str());
  }
}

/// A mapping starts on a page, but what came through a pipe may need a copy.
Blob aligned(const Blob& bytes) {
  if (reinterpret_cast<std::uintptr_t>(bytes.bytes().data()) % blob_alignment == 0) return bytes;
  BlobPlan plan;
  const Slice<std::byte> all = plan.add<std::byte>(bytes.bytes().size());
  BlobBuffer buffer(plan);
  std::copy(bytes.bytes().begin(), bytes.bytes().end(), buffer[all].begin());
  return std::move(buffer).finish();
}

const Header& checked_header(const std::string& path, const Blob& bytes) {
  const auto refusal = [&](std::string_view cause) { return InputError(fmt::format("{}: {}", path, cause)); };
  const std::string_view text = as_text(bytes);
  if (!text.starts_with(saved_magic.substr(0, 8))) throw refusal("not a saved Mullion index");
  if (text.size() < sizeof(Header)) throw refusal("the saved index is truncated");
  if (!text.starts_with(saved_magic))
    throw refusal("the saved index is damaged, as by a transfer in text mode");
  const auto& header = bytes.view().header<Header>();
  if (header.format_version > saved_format_version) {
    throw refusal(
        fmt::format("the saved index has format version {}, and needs a newer Mullion; this one "
                    "reads up to version {}",
                    header.format_version, saved_format_version));
  }
  if (text.size() < header.file_size) {
    throw refusal(fmt::format("the saved index is truncated: it has {} of {}", with_commas(text.size()),
                              counted(header.file_size, "byte")));
  }
  if (header.format_version == 0 || text.size() > header.file_size ||
      header.section_count >= text.size() / sizeof(Entry) ||
      header.checksum != header_checksum(bytes.view()) ||
      (header.kind != SourceKind::map && header.kind != SourceKind::layout)) {
    throw refusal("the saved index is damaged: its header doesn't match its checksum or its size");
  }
  return header;
}

}  // namespace

void SavedWriter::write(const std::string& path) const {
  BlobPlan plan;
  const Slice<Header> header_place = plan.add<Header>(1);
  const Slice<Entry> table_place = plan.add<Entry>(sections_.size());
  BlobBuffer buffer(plan);

  std::uint64_t end = plan.size();
  for (std::size_t i = 0; i < sections_.size(); ++i) {
    const auto& [name, blob, is_tree] = sections_[i];
    Entry& entry = buffer[table_place][i];
    assert(name.size() < entry.name.size());
    name.copy(entry.name.data(), entry.name.size() - 1);
    entry.is_tree = is_tree ? 1 : 0;
    entry.place = {end, blob.bytes().size()};
    entry.checksum = checksum_of(blob.bytes());
    end += padded(blob.bytes().size());
  }
  Header& header = buffer[header_place].front();
  header = {{}, saved_format_version, 0, end, kind_, tree_layout_version, sections_.size(), {}};
  saved_magic.copy(header.magic.data(), header.magic.size());
  const Blob front = std::move(buffer).finish();
  header.checksum = header_checksum(front.view());

  OutputFile out(path);
  out.write(front.bytes());
  for (const SavedSection& section : sections_) {
    const std::size_t size = section.blob.bytes().size();
    out.write(section.blob.bytes());
    out.write(std::string(padded(size) - size, '\0'));
  }
  out.commit();
}

SavedFile::SavedFile(std::string path, const Blob& bytes) : path_(std::move(path)), bytes_(aligned(bytes)) {
  const Header& header = checked_header(path_, bytes_);
  kind_ = header.kind;
  has_current_trees_ = header.tree_layout == tree_layout_version;
}

std::uint64_t SavedFile::checksum() const { return bytes_.view().header<Header>().checksum; }

std::optional<Blob> SavedFile::find(std::string_view name) const {
  for (const Entry& entry : entries_of(bytes_.view())) {
    if (name_of(entry) != name || (entry.is_tree != 0 && !has_current_trees_)) continue;
    if (entry.place.offset % blob_alignment != 0) throw_damaged("a section is misaligned");
    return bytes_.part(entry.place);
  }
  return std::nullopt;
}

Blob SavedFile::section(std::string_view name) const {
  std::optional<Blob> found = find(name);
  if (!found) throw_damaged(fmt::format("the section {} is missing", name).c_str());
  return std::move(*found);
}

Blob SavedFile::checked_section(std::string_view name) const {
  for (const Entry& entry : entries_of(bytes_.view())) {
    if (name_of(entry) == name) verify_checksum(bytes_.view(), entry);
  }
  return section(name);
}

void SavedFile::verify_checksums() const {
  const BlobView file = bytes_.view();
  std::uint64_t end = sizeof(Header) + entries_of(file).size_bytes();
  for (const Entry& entry : entries_of(file)) {
    if (entry.place.offset != end) throw_damaged("the sections don't follow one another");
    verify_checksum(file, entry);
    end += padded(entry.place.count);
    const auto padding = checked_range(file.bytes(), entry.place.offset + entry.place.count, end);
    if (std::any_of(padding.begin(), padding.end(), [](std::byte b) { return b != std::byte{0}; })) {
      throw_damaged("the padding after a section isn't zero");
    }
  }
  if (end != file.bytes().size()) throw_damaged("bytes follow the last section");
}

}  // namespace mullion::detail
