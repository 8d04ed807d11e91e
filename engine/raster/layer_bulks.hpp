// How much a layout holds, summed over its hierarchy without expanding it.
#pragma once

#include <vector>

#include "engine/layout/index.hpp"

namespace mullion::detail::layout {

/// Of some shapes, in grid steps. Overlaps count twice.
struct LayerBulk {
  double area = 0;
  double perimeter = 0;
  double shapes = 0;
  double slenderness = 0;  ///< The greatest of any shape: about its length over its width; 4 for a square.
};

/// The area and perimeter of one copy.
LayerBulk bulk_of(const Layout& layout, const CellShape& shape);

/// For every layer, under that top cell.
std::vector<LayerBulk> layer_bulks(const LayoutIndex& index, CellId top);

/// How often each cell is placed under the top one, each time counted by its magnification to that power.
std::vector<double> placements_under(const LayoutIndex& index, CellId top, int power);

}  // namespace mullion::detail::layout
