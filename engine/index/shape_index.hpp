// The three kinds of tree composed into one index, over segments or over boxes, in one blob.
//
//   const Blob stored = BoxIndex::build(boxes);
//   BoxIndex(stored.view()).query(window, ids);
//
// An index only borrows its bytes and costs nothing to make, so many can lie side by side in one file.
// For a dozen shapes a plain loop is quicker and smaller.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "engine/lists/query.hpp"
#include "engine/storage/blob.hpp"
#include "mullion/geometry.hpp"

namespace mullion::detail {

/// Changes whenever the same shapes give other bytes, since verifying compares them with a fresh build. Saved
/// trees of another layout are rebuilt.
inline constexpr std::uint32_t tree_layout_version = 3;

/// Takes a window's position and its hits, which last only for the call.
using WindowSink = std::function<void(std::size_t, std::span<const std::uint32_t>)>;

template <class Shape>
class ShapeIndex {
 public:
  /// Builds in parallel, with a copy of the shapes. Throws InputError for one that isn't finite, other than
  /// `empty_box`, which is never a hit.
  static Blob build(std::span<const Shape> shapes);

  /// `bytes` came from `build` and start on a multiple of `blob_alignment`.
  explicit ShapeIndex(BlobView bytes) : bytes_(bytes) {}

  /// Gives the receiver, in a fixed order, the positions of the shapes that meet the closed window, or else
  /// counts them. The window may be unbounded or empty. If the bytes are damaged a position may be out of
  /// range: use `checked_at`.
  Tally search(const Box& window, Receiver* receiver) const;

  /// The same, but only long shapes whose anchors are outside the window: all that the range tree lacks.
  Tally search_entering(const Box& window, Receiver* receiver) const;

  /// Appends the positions that `search` finds.
  void query(const Box& window, std::vector<std::uint32_t>& ids) const;

  [[nodiscard]] std::size_t count(const Box& window) const { return search(window, nullptr).hits; }

  /// `query` and `count` for many windows, on this thread and in order. Small windows take about half the
  /// time this way, because the cache misses of several overlap.
  void query_each(std::span<const Box> windows, const WindowSink& sink) const;
  void count_each(std::span<const Box> windows, std::span<std::size_t> counts) const;

  [[nodiscard]] std::span<const Shape> shapes() const;
  [[nodiscard]] const Box& extent() const;

 private:
  BlobView bytes_;
};

using BoxIndex = ShapeIndex<Box>;
using IndexedSegments = ShapeIndex<Segment>;

}  // namespace mullion::detail
