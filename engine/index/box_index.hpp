// Which boxes meet a window? The range tree and interval trees of the segment index, over boxes.
//
//   const Blob stored = BoxIndex::build(boxes);
//   BoxIndex(stored.view()).query(window, ids);
//
// A BoxIndex only borrows its bytes and costs nothing to make, so many can lie side by side in one file.
// For a dozen boxes a plain loop is quicker and smaller.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/storage/blob.hpp"
#include "mullion/geometry.hpp"

namespace mullion::detail {

/// Changes whenever the bytes of a built index change their meaning. Saved trees of another layout are
/// rebuilt.
inline constexpr std::uint32_t tree_layout_version = 1;

class BoxIndex {
 public:
  /// Builds in parallel, with a copy of the boxes. Each must be finite or `empty_box`, which is never a hit.
  static Blob build(std::span<const Box> boxes);

  /// `bytes` came from `build` and start on a multiple of `blob_alignment`.
  explicit BoxIndex(BlobView bytes) : bytes_(bytes) {}

  /// Appends the positions of the boxes that meet the closed window, in a fixed order. The window may be
  /// unbounded or empty. If the bytes are damaged a position may be out of range: use `checked_at`.
  void query(const Box& window, std::vector<std::uint32_t>& ids) const;

  [[nodiscard]] std::size_t count(const Box& window) const;

  [[nodiscard]] std::span<const Box> boxes() const;

  /// Throws DamagedData unless the trees are the ones that belong to `boxes()`.
  void verify() const;

 private:
  BlobView bytes_;
};

}  // namespace mullion::detail
