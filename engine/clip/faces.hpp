// From loose edges to the valid polygons that they enclose.
#pragma once

#include <optional>
#include <vector>

#include "engine/clip/vertex.hpp"

namespace mullion::detail {

/// A shell, then its holes.
using Polygon = std::vector<Vertices>;

/// The face is on its left.
struct FaceEdge {
  Vertex from;
  Vertex to;
  bool used = false;
};

/// The edges may meet only at their ends. Shells come out counterclockwise. Nothing if a hole has no shell.
std::optional<std::vector<Polygon>> trace_faces(std::vector<FaceEdge> edges);

}  // namespace mullion::detail
