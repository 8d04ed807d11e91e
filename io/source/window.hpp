// One window of either kind, in the coordinates of the source.
#pragma once

#include <cstdint>
#include <memory>

#include "io/source/source.hpp"

namespace mullion::detail {

struct Window {
  Box box = empty_box;  ///< Only counts without a polygon. `empty_box` meets nothing.
  std::shared_ptr<const PreparedPolygon> polygon = {};

  [[nodiscard]] std::uint64_t count(const Selection& selection) const {
    if (polygon) return selection.count_in_polygon(*polygon);
    return box == empty_box ? 0 : selection.count(box);
  }

  void visit(const Selection& selection, const HitSink& sink) const {
    if (polygon) return selection.visit_polygon(*polygon, sink);
    if (box != empty_box) selection.visit(box, sink);
  }
};

}  // namespace mullion::detail
