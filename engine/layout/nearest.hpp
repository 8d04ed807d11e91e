// The placed shapes that are nearest to a point, found by box windows.
#pragma once

#include <cstdint>
#include <functional>

#include "engine/layout/query.hpp"

namespace mullion::detail::layout {

/// In grid steps.
struct NearestShapes {
  Point point;
  std::uint64_t k = 1;
  double max_distance = infinity;
  bool by_segment = false;  ///< Each edge of an outline counts on its own.
};

/// Visits the shapes that touch a box, as a `LayoutQuery` does, though it may leave some out.
using ShapeSearch = std::function<void(const Box&, const ShapeVisitor&)>;

/// `segment` is 0 for whole shapes. Returns false to stop.
using NearVisitor = std::function<bool(const PlacedShape&, std::size_t segment, double distance)>;

/// The nearest come first, and equally near ones in the order of a visit. From within a shape the distance is
/// 0. `search` finds no more than `query` does.
void visit_nearest(const LayoutQuery& query, const ShapeSearch& search, const NearestShapes& wanted,
                   const NearVisitor& visitor);

}  // namespace mullion::detail::layout
