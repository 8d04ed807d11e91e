// --density: how much of a window each layer covers.
#pragma once

#include <vector>

#include "io/layout/finder.hpp"

namespace mullion::detail::layout {

/// For every layer of the layout, in square grid steps, with overlaps counted once and without blockages.
/// A large window is taken in tiles, so memory doesn't grow with it.
std::vector<double> covered_areas(const Finder& finder, const Box& window);

}  // namespace mullion::detail::layout
