// Which placed shapes of a layout meet a window?
//
//   const LayoutIndex index(layout);
//   const LayoutQuery query(index, {.top = index.top_cells().front()});
//   query.visit(layout.unit().to_steps(window), [&](const PlacedShape& hit) { return use(hit); });
//
// The window goes down the hierarchy, and only hits are brought up. Arrays are stepped through by
// arithmetic. To know how many hits there are, `count` is far cheaper: it takes stored totals for whatever
// lies within the window.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "engine/geometry/match.hpp"
#include "engine/layout/index.hpp"

namespace mullion::detail {
class PreparedPolygon;
}

namespace mullion::detail::layout {

/// One level of the way from the top cell to a shape.
struct Step {
  const Instance* instance;
  std::uint64_t copy;
};

/// A cell at one of its places in the top cell.
struct Placement {
  CellId cell;
  Transform transform;
  std::span<const Step> path;
  std::uint64_t serial;  ///< Differs among the placements of one `visit`, so it can key what they share.
};

struct PlacedShape {
  const Placement& placement;
  const CellShape& shape;
  GridBox box;  ///< That of this copy, in its cell.

  // Within a placement, a visit goes by these.
  const Entry* entry = nullptr;
  std::uint64_t copy = 0;
};

/// Returns false to stop.
using ShapeVisitor = std::function<bool(const PlacedShape&)>;

struct Criteria {
  CellId top = no_cell;           ///< Without one, nothing is hit.
  std::vector<bool> layers = {};  ///< A flag for every layer, or none for all.
  bool labels = false;
  std::uint32_t depth = UINT32_MAX;  ///< How many levels of instances to enter.
  Match match = Match::touches;
};

/// It borrows the index, and is safe to use from many threads. Windows are in grid steps and not rounded.
class LayoutQuery {
 public:
  LayoutQuery(const LayoutIndex& index, Criteria criteria);

  /// A cell's own shapes come before those of its instances, and the order is the same for every window.
  void visit(const Box& window, const ShapeVisitor& visitor) const;
  void visit(const PreparedPolygon& window, const ShapeVisitor& visitor) const;

  [[nodiscard]] std::uint64_t count(const Box& window) const;
  [[nodiscard]] std::uint64_t count(const PreparedPolygon& window) const;

  [[nodiscard]] const LayoutIndex& index() const { return index_; }
  [[nodiscard]] const Criteria& criteria() const { return criteria_; }

  [[nodiscard]] bool wants_all_layers() const { return wanted_layers_.empty(); }
  [[nodiscard]] bool wants(std::uint64_t layer) const {
    return wants_all_layers() || checked_at(std::span(wanted_layers_), layer) != 0;
  }

  /// The wanted shapes of a cell and of all below it, whatever the depth.
  [[nodiscard]] std::uint64_t total(CellId cell) const {
    return wants_all_layers() ? wanted(index_.cell(cell).totals) : checked_at(std::span(totals_), cell);
  }

 private:
  [[nodiscard]] std::uint64_t wanted(const Totals& totals) const {
    return totals.shapes + (criteria_.labels ? totals.labels : 0);
  }

  const LayoutIndex& index_;
  Criteria criteria_;
  std::vector<std::uint8_t> wanted_layers_;
  std::vector<std::uint64_t> totals_;  ///< For each cell, unless the stored ones will do.
};

/// Replaces `ring` with the shape's vertices in the top cell: whole grid steps, counterclockwise, the first
/// not repeated. A label has one.
void place(const Layout& layout, const PlacedShape& shape, std::vector<Point>& ring);

/// The shape's own tag, completed by the instances that hold it: a via has the net of its instance, and its
/// purpose if that has one, and a component's pin is on the net connected to it.
Tag placed_tag(const Layout& layout, const PlacedShape& shape);

}  // namespace mullion::detail::layout
