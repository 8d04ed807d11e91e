// Brute force in rational arithmetic. It shares no code and no method with the engine's predicates.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mullion/geometry.hpp"

namespace mullion::oracle {

int orientation(const Point& a, const Point& b, const Point& c);

bool meets(const Segment& segment, const Box& window);
bool meets(const Box& box, const Box& window);

/// The positions of the shapes that meet the window, ascending.
template <class Shape>
std::vector<std::uint32_t> hits(const std::vector<Shape>& shapes, const Box& window) {
  std::vector<std::uint32_t> ids;
  for (std::uint32_t id = 0; id < shapes.size(); ++id) {
    if (oracle::meets(shapes[id], window)) ids.push_back(id);
  }
  return ids;
}

}  // namespace mullion::oracle
