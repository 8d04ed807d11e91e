// Any geometry of the simple-features model, as two flat arrays: its structure in prefix order, and the
// vertices of its points, lines and rings one after another. A square with a triangular hole is
//
//   nodes:  {polygon, 2} {ring, 5} {ring, 4}
//   points: the 5 of the shell, then the 4 of the hole
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "mullion/geometry.hpp"

namespace mullion::detail {

/// The numbers are those of well-known binary, and are saved.
enum class NodeType : std::uint32_t {
  ring = 0,  ///< Closed: its last vertex repeats its first. A polygon's first ring is its shell.
  point = 1,
  line = 2,
  polygon = 3,
  multi_point = 4,
  multi_line = 5,
  multi_polygon = 6,
  collection = 7,
};

inline bool has_vertices(NodeType type) { return type <= NodeType::line; }

/// What a polygon or a multi-geometry is made of.
inline NodeType part_type(NodeType type) {
  return static_cast<NodeType>(static_cast<std::uint32_t>(type) - 3);
}

/// The type that holds several geometries of this type, or the type itself if it already does.
inline NodeType multi_type(NodeType type) {
  return type > NodeType::polygon ? type : static_cast<NodeType>(static_cast<std::uint32_t>(type) + 3);
}

struct ShapeNode {
  NodeType type;
  std::uint32_t size;  ///< Vertices if the type `has_vertices`, otherwise children.

  friend bool operator==(const ShapeNode&, const ShapeNode&) = default;
};

/// Collections nest no deeper than this.
inline constexpr int max_shape_depth = 32;

/// The Z of a vertex that has none, in a geometry where others do.
inline constexpr double no_height = std::numeric_limits<double>::quiet_NaN();

/// A borrowed geometry. Without nodes it is the null geometry.
struct ShapeView {
  std::span<const ShapeNode> nodes;
  std::span<const Point> points;
  std::span<const double> z = {};  ///< One for each point, or none.
};

/// A geometry under construction. Reuse one to keep its memory.
struct Shape {
  std::vector<ShapeNode> nodes;
  std::vector<Point> points;
  std::vector<double> z;

  void clear() {
    nodes.clear();
    points.clear();
    z.clear();
  }

  [[nodiscard]] ShapeView view() const { return {nodes, points, z}; }
};

}  // namespace mullion::detail
