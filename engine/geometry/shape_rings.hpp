#pragma once

#include <cstddef>

#include "engine/geometry/shape.hpp"

namespace mullion::detail {

/// Calls `visit(vertices, is_shell)` for each ring that isn't empty.
template <class Visit>
void for_each_ring(const ShapeView& shape, Visit visit) {
  std::size_t first = 0;
  bool is_shell = false;
  for (const ShapeNode& node : shape.nodes) {
    if (node.type == NodeType::ring && node.size > 0) visit(shape.points.subspan(first, node.size), is_shell);
    if (has_vertices(node.type)) first += node.size;
    is_shell = node.type == NodeType::polygon;
  }
}

}  // namespace mullion::detail
