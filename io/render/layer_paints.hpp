// How a layout's layers look, judged from their shapes, as a file doesn't say what a layer is for.
#pragma once

#include <vector>

#include "engine/layout/index.hpp"
#include "io/render/scene.hpp"

namespace mullion::detail::layout {

/// For every layer. Those that carry the pattern get strong colours. Wells, implants and markers, which are
/// broad sheets and would veil all below them, are faint.
std::vector<Paint> layer_paints(const LayoutIndex& index, CellId top);

}  // namespace mullion::detail::layout
