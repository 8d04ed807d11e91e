// What a layout may not exceed. Each limit is far above real designs, and keeps a small hostile file from
// costing unbounded time or memory. docs/layouts.md states them.
#pragma once

#include <cstdint>

namespace mullion::detail::layout {

inline constexpr std::uint32_t max_hierarchy_depth = 1000;
inline constexpr std::uint32_t max_layers = 65'535;
inline constexpr std::uint32_t max_vertices = 1 << 22;    ///< Of one shape.
inline constexpr std::uint32_t max_array_side = 1 << 24;  ///< Columns or rows of one array.
inline constexpr std::uint64_t max_expanded_shapes = std::uint64_t{1} << 62;
inline constexpr double max_magnification = 1e6;  ///< Its inverse is the least.

/// Each cell has a summary of every layer in or below it, which each of its instances adds to.
constexpr std::uint64_t max_cell_layer_pairs(std::uint64_t cells) { return (1 << 22) + 64 * cells; }
constexpr std::uint64_t max_instance_layer_pairs(std::uint64_t instances) {
  return (1 << 25) + 256 * instances;
}

}  // namespace mullion::detail::layout
