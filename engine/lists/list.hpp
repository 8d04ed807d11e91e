// The y-ordered list: the one structure that the nodes of all three trees hold.
//
// Entries lie in blocks of 16, a column a coordinate, under a 16-way tree of envelopes, so one vector
// comparison covers a block or a node. The envelopes make a search right in any order; the order only
// makes it quick. In storage the ids come first, in one piece, so that a subtree inside the window is a
// plain copy. The nodes and blocks follow in preorder, which needs no child offsets.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "engine/storage/blob.hpp"

namespace mullion::detail {

inline constexpr unsigned lane_bits = 4;
inline constexpr unsigned lanes = 1U << lane_bits;

/// Two columns of a block or node.
struct alignas(blob_alignment) Columns {
  std::array<float, lanes> first;
  std::array<float, lanes> second;
};

/// What a list stores of an entry.
enum class Format : std::uint8_t {
  /// Low and high y. They are swapped for a slanted segment that leaves the node by its right edge.
  heights,
  /// Low and high y, then the x of the low end and of the high end.
  boxes,
  /// y at the left and right edge of a strip that the segment crosses; infinite if it has no error bound.
  crossings,
  /// The same of the line through a segment that ends in the strip, then the segment's low and high x.
  pieces,
};

/// Whether a node has a lower and an upper line for each child, rather than a low and a high y.
constexpr bool has_trapezoids(Format format) {
  return format == Format::crossings || format == Format::pieces;
}
constexpr bool has_x(Format format) { return format == Format::boxes || format == Format::pieces; }

constexpr unsigned columns_per_node(Format format) { return has_trapezoids(format) ? 2 : 1; }
constexpr unsigned columns_per_block(Format format) { return has_x(format) ? 2 : 1; }

/// A block has height 0, its parent 1, and so on.
inline constexpr unsigned max_height = 7;

/// The distance between sibling subtrees, in Columns.
inline std::uint32_t subtree_stride(Format format, unsigned height) {
  static constexpr auto strides = [] {
    std::array<std::array<std::uint32_t, max_height + 1>, 4> table{};
    for (const Format f : {Format::heights, Format::boxes, Format::crossings, Format::pieces}) {
      auto& row = table[static_cast<unsigned>(f)];
      row[0] = columns_per_block(f);
      for (unsigned h = 1; h <= max_height; ++h) row[h] = columns_per_node(f) + lanes * row[h - 1];
    }
    return table;
  }();
  return strides[static_cast<unsigned>(format)][height];
}

/// The place of a list in its blob. Its shape follows from its size and format.
struct List {
  /// Searching two roots side by side is quicker than waiting for a node above them.
  static constexpr unsigned max_roots = 2;

  std::uint32_t line = 0;  ///< The offset, in cache lines.
  std::uint32_t size = 0;

  [[nodiscard]] std::uint64_t blocks() const { return (std::uint64_t{size} + lanes - 1) / lanes; }

  /// The height of the roots of a list that isn't empty.
  [[nodiscard]] unsigned height() const {
    return (std::bit_width((size - 1) / max_roots | 1) - 1) / lane_bits;
  }

  [[nodiscard]] Slice<std::uint32_t> ids() const { return {line * blob_alignment, blocks() * lanes}; }

  [[nodiscard]] Slice<Columns> columns(Format format) const {
    const std::uint64_t nodes = blocks() / (lanes - 1) + height();
    return {(line + blocks()) * blob_alignment,
            blocks() * columns_per_block(format) + nodes * columns_per_node(format)};
  }
};

}  // namespace mullion::detail
