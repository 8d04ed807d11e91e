// Tests segments against some edges of a polygon, several at a time, where rounded arithmetic can tell.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "mullion/geometry.hpp"

namespace mullion::detail {

/// A column a coordinate. They are read up to the next multiple of 8.
struct SegmentBatch {
  static constexpr std::size_t capacity = 64;

  alignas(64) std::array<double, capacity> ax, ay, bx, by;
  std::size_t size;
  Box bounds;
};

/// A bit a segment. Where `open` is set the other two say nothing.
struct EdgeVerdicts {
  std::uint64_t open = 0;      ///< It may touch an edge without crossing it.
  std::uint64_t crossing = 0;  ///< It crosses an edge, away from the ends of both.
  std::uint64_t odd = 0;       ///< An odd number of edges pass its first end on the right.
};

EdgeVerdicts filter_edges(const SegmentBatch& batch, std::span<const Segment> edges);

}  // namespace mullion::detail
