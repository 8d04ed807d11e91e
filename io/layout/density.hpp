// --density: how much of a window each layer covers.
#pragma once

#include <vector>

#include "io/layout/finder.hpp"

namespace mullion::detail::layout {

/// For every layer of the layout, with overlaps counted once and without blockages.
/// A large window is taken in tiles, so memory doesn't grow with it. It is in grid steps, and has an area.
std::vector<double> covered_shares(const Finder& finder, const Box& window);
std::vector<double> covered_shares(const Finder& finder, const PreparedPolygon& window);

}  // namespace mullion::detail::layout
