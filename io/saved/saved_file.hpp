// The container of a saved index: named, checksummed sections in one file that is mapped and used in place.
// docs/saved-index.md describes the bytes.
//
// Lasting sections hold geometry and attributes. Their meaning never changes: new information goes in a
// section with a new name. Tree sections can be rebuilt from them, and are passed over when they were
// written under another `tree_layout_version`.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/storage/blob.hpp"
#include "io/source/source.hpp"

namespace mullion::detail {

inline constexpr std::uint32_t saved_format_version = 1;

struct SavedSection {
  std::string name;  ///< At most 31 characters.
  Blob blob;
  bool is_tree = false;
};

class SavedWriter {
 public:
  explicit SavedWriter(SourceKind kind) : kind_(kind) {}

  void add(std::string name, Blob blob) { sections_.push_back({std::move(name), std::move(blob), false}); }
  void add_tree(std::string name, Blob blob) {
    sections_.push_back({std::move(name), std::move(blob), true});
  }

  /// Replaces the file at `path` in one step, or leaves it as it was.
  void write(const std::string& path) const;

 private:
  SourceKind kind_;
  std::vector<SavedSection> sections_;
};

class SavedFile {
 public:
  /// Checks the header and the section table of a file's mapped bytes, and touches nothing else. Throws
  /// InputError for a truncated, foreign or newer file.
  SavedFile(std::string path, const Blob& bytes);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] SourceKind kind() const { return kind_; }

  /// The header's, which covers those of all sections.
  [[nodiscard]] std::uint64_t checksum() const;

  /// Whether the tree sections can be used. If not, they are absent from `find`.
  [[nodiscard]] bool has_current_trees() const { return has_current_trees_; }

  /// Sections start on a multiple of `blob_alignment`, and keep the mapping alive.
  [[nodiscard]] std::optional<Blob> find(std::string_view name) const;

  /// Throws DamagedData if there is no such section.
  [[nodiscard]] Blob section(std::string_view name) const;

  /// Like `section`, but reads it all to compare its checksum.
  [[nodiscard]] Blob checked_section(std::string_view name) const;

  /// Reads the whole file, and throws DamagedData at the first byte that isn't as it was written.
  void verify_checksums() const;

 private:
  std::string path_;
  Blob bytes_;
  SourceKind kind_;
  bool has_current_trees_;
};

}  // namespace mullion::detail
