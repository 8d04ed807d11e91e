// The y-ordered list: the one structure that the nodes of all three trees hold.
//
// Entries lie in blocks of 16, a column a coordinate, under a 16-way tree of envelopes, so one vector
// comparison covers a block or a node. The envelopes make a search right in any order; the order only
// makes it quick. The ids are one array, so a subtree inside the window is a plain copy. The nodes are in
// preorder, which needs no child offsets, and lie apart from the blocks, with those of other lists, where
// they stay in the cache and the TLB.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <limits>

#include "engine/storage/blob.hpp"

namespace mullion::detail {

inline constexpr unsigned lane_bits = 4;
inline constexpr unsigned lanes = 1U << lane_bits;

inline constexpr float unbounded = std::numeric_limits<float>::infinity();

/// Two columns of a block or node.
struct alignas(blob_alignment) Columns {
  std::array<float, lanes> first;
  std::array<float, lanes> second;
};

[[gnu::always_inline]] inline void prefetch(const Columns& columns) {
  __builtin_prefetch(&columns.first);
  __builtin_prefetch(&columns.second);
}

/// What a list stores of an entry.
enum class ListFormat : std::uint8_t {
  /// Low and high y. They are swapped for a slanted segment that leaves the node by its right edge.
  heights,
  /// The y of the left end and of the right end, then low and high x. Those of a box are its low and high y.
  boxes,
  /// y at the left and right edge of a strip that the segment crosses; infinite if it has no error bound.
  crossings,
  /// The same of the line through a segment that ends in the strip, then the segment's low and high x.
  pieces,
};

/// Whether a node has a lower and an upper line for each child, rather than a low and a high y.
constexpr bool has_trapezoids(ListFormat format) {
  return format == ListFormat::crossings || format == ListFormat::pieces;
}
constexpr bool has_x(ListFormat format) {
  return format == ListFormat::boxes || format == ListFormat::pieces;
}

constexpr unsigned columns_per_node(ListFormat format) { return has_trapezoids(format) ? 2 : 1; }
constexpr unsigned columns_per_block(ListFormat format) { return has_x(format) ? 2 : 1; }

/// A block has height 0, its parent 1, and so on.
inline constexpr unsigned max_height = 7;

/// The number of nodes in a full subtree: 0, 1, 17, 273...
constexpr std::uint64_t nodes_in_subtree(unsigned height) {
  return 0x11111111U & ((std::uint64_t{1} << (lane_bits * height)) - 1);
}

/// How far a child lies from its parent. The lanes beyond the parent's own are those of the next node, which
/// is how two roots act as one.
constexpr std::uint64_t nodes_before_child(unsigned lane, unsigned height) {
  return 1 + lane / lanes + lane * nodes_in_subtree(height - 1);
}

/// A list that isn't empty, looked up in its blob.
struct OpenList {
  const Columns* nodes;
  const Columns* blocks;
  const std::uint32_t* ids;
  std::uint32_t size;
  std::uint8_t height;      ///< Of the roots.
  std::uint8_t node_shift;  ///< A node has 2^node_shift columns, and a block likewise.
  std::uint8_t block_shift;

  [[nodiscard]] const Columns* block_at(std::uint32_t position) const {
    return blocks + (std::size_t{position / lanes} << block_shift);
  }

  /// The roots act as one node with up to twice the lanes, of which this is the last in use.
  [[nodiscard]] std::uint32_t last_root_lane() const { return (size - 1) >> (lane_bits * height); }

  /// The second root, or the first if there is only one.
  [[nodiscard]] const Columns* last_root() const {
    return nodes + (last_root_lane() / lanes * nodes_in_subtree(height) << node_shift);
  }
};

/// The place of a list in its blob. Its shape follows from its size and format.
struct List {
  /// Searching two roots side by side is quicker than waiting for a node above them.
  static constexpr unsigned max_roots = 2;

  std::uint32_t size = 0;
  std::uint32_t nodes_line = 0;  ///< Offsets, in cache lines.
  std::uint32_t ids_line = 0;    ///< The blocks follow the ids.

  [[nodiscard]] std::uint64_t block_count() const { return (std::uint64_t{size} + lanes - 1) / lanes; }

  /// The height of the roots of a list that isn't empty.
  [[nodiscard]] unsigned height() const {
    return (std::bit_width((size - 1) / max_roots | 1) - 1) / lane_bits;
  }

  /// Each level rounds up, so there may be a few to spare.
  [[nodiscard]] Slice<Columns> nodes(ListFormat format) const {
    return {nodes_line * blob_alignment, (block_count() / (lanes - 1) + height()) * columns_per_node(format)};
  }

  [[nodiscard]] Slice<std::uint32_t> ids() const {
    return {ids_line * blob_alignment, block_count() * lanes};
  }

  [[nodiscard]] Slice<Columns> blocks(ListFormat format) const {
    return {(ids_line + block_count()) * blob_alignment, block_count() * columns_per_block(format)};
  }

  /// With one check of bounds: the nodes lie before the ids, and are fewer bytes than the ids and blocks.
  [[nodiscard]] OpenList open(BlobView blob, ListFormat format) const {
    const std::byte* const base = blob.bytes().data();
    const std::uint64_t blocks_line = ids_line + block_count();
    const std::uint64_t end_line = blocks_line + block_count() * 2 * columns_per_block(format);
    if (nodes_line > ids_line || end_line > blob.bytes().size() / blob_alignment ||
        reinterpret_cast<std::uintptr_t>(base) % blob_alignment != 0) {
      throw_damaged("an array lies outside its section");
    }
    return {reinterpret_cast<const Columns*>(base + nodes_line * blob_alignment),
            reinterpret_cast<const Columns*>(base + blocks_line * blob_alignment),
            reinterpret_cast<const std::uint32_t*>(base + ids_line * blob_alignment),
            size,
            static_cast<std::uint8_t>(height()),
            has_trapezoids(format),
            has_x(format)};
  }
};

}  // namespace mullion::detail
