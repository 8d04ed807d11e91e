// Seeded hierarchies with every kind of shape, array and transform, and their expansion by brute force.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/layout/layout.hpp"
#include "tests/support/generators.hpp"

namespace mullion::detail::layout {

struct FlatShape {
  std::uint32_t layer;
  bool is_label;
  std::uint32_t level;
  std::vector<Point> vertices;
};

struct RandomLayout {
  Layout layout;                ///< Its last cell is the top, and its layers are 0/0, 1/0 and 2/0.
  std::vector<FlatShape> flat;  ///< From the drawing, not from the layout.
};

/// `slanted` allows magnification and any angle.
RandomLayout random_layout(generators::Random& random, bool slanted);

}  // namespace mullion::detail::layout
