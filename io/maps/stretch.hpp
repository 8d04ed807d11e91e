// The features of a file that one shard of a map keeps, as a reader comes upon them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "engine/geometry/shape.hpp"
#include "io/files/digest.hpp"

namespace mullion::detail {

/// Each feature takes up a length, by the memory that it needs, and is kept if that starts in the stretch.
struct Stretch {
  std::uint64_t first = 0;
  std::uint64_t end = 0;

  /// Of all features so far, kept or not.
  std::uint64_t length = 0;
  Digest content = {};

  bool keeps(std::span<const std::byte> row, const ShapeView& shape) {
    const bool is_within = first <= length && length < end;
    length += 64 + row.size() + 2 * shape.points.size_bytes();
    for (const std::span<const std::byte> bytes :
         {row, std::as_bytes(shape.nodes), std::as_bytes(shape.points), std::as_bytes(shape.z)}) {
      content.add(bytes);
    }
    return is_within;
  }
};

}  // namespace mullion::detail
