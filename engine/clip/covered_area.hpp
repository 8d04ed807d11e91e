// How much of a window do some shapes cover, with overlaps counted once?
//
// The window is halved until few edges are left in a part. There, between the x of one vertex or crossing
// and the next, the covered height changes linearly, so its value in the middle gives the area.
#pragma once

#include <vector>

#include "engine/geometry/ring.hpp"

namespace mullion::detail {

struct FilledShapes {
  std::vector<Box> boxes;
  std::vector<Ring> rings;  ///< Each covers what it winds around, either way.
};

double covered_area(const FilledShapes& cover, const Box& window);

}  // namespace mullion::detail
