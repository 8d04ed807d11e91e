#include "engine/layout/nearest.hpp"

#include <algorithm>
#include <vector>

#include "engine/nearest/nearest_search.hpp"
#include "engine/nearest/plane_ruler.hpp"

namespace mullion::detail::layout {
namespace {

/// A hit that outlasts its visit, since several boxes may find it.
struct NearShape {
  double distance;
  std::vector<std::uint64_t> id;  ///< Ascends in the order of a visit, and ends with the segment.
  CellId cell;
  Transform transform;
  std::vector<Step> path;
  const CellShape* shape;
  GridBox box;
};

NearShape kept(const PlacedShape& hit, std::size_t segment, double distance) {
  const Placement& placement = hit.placement;
  std::vector<std::uint64_t> id;
  id.reserve(3 * placement.path.size() + 4);
  // A cell's own shapes come before its instances, and each lie in memory in the order of a visit.
  for (const Step& step : placement.path)
    id.insert(id.end(), {1, reinterpret_cast<std::uintptr_t>(step.instance), step.copy});
  id.insert(id.end(), {0, reinterpret_cast<std::uintptr_t>(hit.entry), hit.copy, segment});
  return {distance,
          std::move(id),
          placement.cell,
          placement.transform,
          {placement.path.begin(), placement.path.end()},
          &hit.shape,
          hit.box};
}

class Measurer {
 public:
  Measurer(const Layout& layout, const NearestShapes& wanted, NearestSet<NearShape>& nearest)
      : layout_(layout), ruler_(wanted.point), by_segment_(wanted.by_segment), nearest_(nearest) {}

  void offer(const PlacedShape& hit) {
    place(layout_, hit, ring_);
    if (ruler_.at_least(bounds(ring_)) > nearest_.bound()) return;
    const auto to_edge = [&](std::size_t i) { return ruler_.to({ring_[i], ring_[(i + 1) % ring_.size()]}); };
    if (by_segment_ && hit.shape.kind != ShapeKind::label) {
      for (std::size_t i = 0; i < ring_.size(); ++i) offer(hit, i, to_edge(i));
      return;
    }
    double least = ring_matches(ring_, {ruler_.origin(), ruler_.origin()}, Match::touches) ? 0 : infinity;
    for (std::size_t i = 0; i < ring_.size() && least > 0; ++i) least = std::min(least, to_edge(i));
    offer(hit, 0, least);
  }

 private:
  void offer(const PlacedShape& hit, std::size_t segment, double distance) {
    if (distance <= nearest_.bound()) nearest_.offer(kept(hit, segment, distance));
  }

  const Layout& layout_;
  PlaneRuler ruler_;
  bool by_segment_;
  NearestSet<NearShape>& nearest_;
  std::vector<Point> ring_;
};

}  // namespace

void visit_nearest(const LayoutQuery& query, const ShapeSearch& search, const NearestShapes& wanted,
                   const NearVisitor& visitor) {
  const CellId top = query.criteria().top;
  if (top == no_cell) return;
  std::vector<NearShape> found;
  NearestSet nearest(wanted.k, wanted.max_distance, found);
  Measurer measurer(query.index().layout(), wanted, nearest);
  search_nearest(PlaneRuler(wanted.point), to_box(query.index().cell(top).bounds), query.total(top), nearest,
                 [&](const Box& box, std::size_t limit) {
                   std::size_t offered = 0;
                   search(box, [&](const PlacedShape& hit) {
                     measurer.offer(hit);
                     return ++offered <= limit;
                   });
                   return offered <= limit;
                 });
  nearest.finish();
  std::uint64_t serial = 0;
  for (const NearShape& near : found) {
    const Placement placement{near.cell, near.transform, near.path, ++serial};
    if (!visitor({placement, *near.shape, near.box}, near.id.back(), near.distance)) return;
  }
}

}  // namespace mullion::detail::layout
