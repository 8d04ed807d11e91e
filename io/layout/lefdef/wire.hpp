// The shapes of a DEF wire: a run of points on one layer.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "io/layout/lefdef/design.hpp"

namespace mullion::detail::layout {

struct WirePoint : Vector {
  std::optional<std::int64_t> extension = {};
};

struct WireStyle {
  WireWidth width;
  bool is_special;              ///< Special wires end flush; others reach half their width further.
  std::span<const Vector> pen;  ///< A convex polygon that is drawn along the wire in place of its width.
};

/// One path for each stretch along the axes, and one polygon for each diagonal, as in KLayout.
std::vector<Figure> wire_figures(std::span<const WirePoint> points, const WireStyle& style,
                                 LayoutBuilder& builder);

}  // namespace mullion::detail::layout
