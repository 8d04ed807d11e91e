// How a layout's layers look, judged from their shapes, as a file doesn't say what a layer is for.
#pragma once

#include <vector>

#include "engine/layout/query.hpp"
#include "io/render/scene.hpp"

namespace mullion::detail::layout {

struct LayerPaint {
  Paint paint;
  double width = 0;  ///< That of the layer's shapes on average, in grid steps; 0 for a fixed paint.

  /// Shapes that are thinner than a pixel get a bolder fill, and those with room inside a bolder outline.
  [[nodiscard]] Paint at(double pixels_per_step) const;
};

/// For every layer. Those that carry the pattern run from cold at the bottom to hot at the top. Wells,
/// implants and markers would veil them, and fade as the query's layers pile up. Colours don't depend on that
/// choice.
std::vector<LayerPaint> layer_paints(const LayoutQuery& query);

}  // namespace mullion::detail::layout
