// LayoutQuery::visit: a depth-first walk in a fixed order.

#include "engine/layout/walk.hpp"

namespace mullion::detail::layout {
namespace {

/// Every function returns false once the visitor has stopped.
class Lister : Walk {
 public:
  Lister(const LayoutQuery& query, const Box& window, const PreparedPolygon* polygon,
         const ShapeVisitor& visitor)
      : Walk(query, window, polygon), visitor_(visitor) {}

  void run() {
    Frame top;
    if (!enter_top(top)) return;
    path_.reserve(top.summary->height);
    list_cell(top);
  }

 private:
  template <class Visit>
  bool for_each(const Frame& frame, const Group& group, const Visit& visit) {
    if (!frame.within) return for_each_entry(frame, group, Order::fixed, visit);
    const std::span<const Entry> entries = index_.entries(group);
    return std::all_of(entries.begin(), entries.end(), visit);
  }

  /// Calls `visit` with the number and offset of each copy that meets the window.
  template <class Visit>
  bool for_each(const Frame& frame, RepetitionId id, const WideBox& box, const Visit& visit) {
    return for_each_copy(frame, id, box, Order::fixed, [&](const Run& run) {
      for (std::int64_t i = 0; i < run.size; ++i) {
        if (!visit(run.first_copy + static_cast<std::uint64_t>(i), run.offset(i))) return false;
      }
      return true;
    });
  }

  bool list_cell(Frame& frame) {
    frame.path = path_;
    frame.serial = ++placements_;
    const CellSummary& cell = *frame.summary;
    return list_rectangles(frame) && list_shapes(frame, cell.other_shapes) &&
           (!criteria_.labels || list_shapes(frame, cell.labels)) &&
           (frame.level == criteria_.depth || list_instances(frame));
  }

  bool list_rectangles(const Frame& frame) {
    if (!boxes_decide(frame)) return list_shapes(frame, frame.summary->rectangles);
    const std::span<const CellShape> shapes = layout_.shapes(frame.cell);
    return for_each(frame, frame.summary->rectangles, [&](const Entry& entry) {
      const CellShape& shape = checked_at(shapes, entry.item);
      return !query_.wants(shape.layer) || visitor_({frame, shape, entry.box, &entry});
    });
  }

  bool list_shapes(const Frame& frame, const Group& group) {
    if (group.size == 0) return true;
    const std::span<const CellShape> shapes = layout_.shapes(frame.cell);
    return for_each(frame, group, [&](const Entry& entry) {
      const CellShape& shape = checked_at(shapes, entry.item);
      if (!query_.wants(shape.layer)) return true;
      const auto offer = [&](const GridBox& box, std::uint64_t copy) {
        return !is_hit(frame, shape, box) || visitor_({frame, shape, box, &entry, copy});
      };
      if (entry.copy != Entry::all_copies) return offer(entry.box, 0);
      const WideBox box = widened(shape.box);
      return for_each(frame, shape.repetition, box, [&](std::uint64_t copy, const Vector& offset) {
        return offer(narrowed(box + offset), copy);
      });
    });
  }

  bool list_instances(const Frame& frame) {
    if (frame.summary->instances.size == 0) return true;
    const std::span<const Instance> instances = layout_.instances(frame.cell);
    return for_each(frame, frame.summary->instances, [&](const Entry& entry) {
      const Instance& instance = checked_at(instances, entry.item);
      if (query_.total(instance.cell) == 0) return true;
      const auto descend = [&](std::uint64_t copy, const Vector& offset) {
        Frame child;
        if (!enter(frame, instance, offset, child)) return true;
        path_.push_back({&instance, copy});
        const bool go_on = list_cell(child);
        path_.pop_back();
        return go_on;
      };
      const RepetitionId id = instance.repetition;
      if (entry.copy != Entry::all_copies) return descend(entry.copy, offset_of(entry, id));
      return for_each(frame, id, unmoved_box(entry, id), descend);
    });
  }

  const ShapeVisitor& visitor_;
  std::vector<Step> path_;
  std::uint64_t placements_ = 0;
};

}  // namespace

void LayoutQuery::visit(const Box& window, const ShapeVisitor& visitor) const {
  Lister(*this, window, nullptr, visitor).run();
}

void LayoutQuery::visit(const PreparedPolygon& window, const ShapeVisitor& visitor) const {
  Lister(*this, window.bounds(), &window, visitor).run();
}

}  // namespace mullion::detail::layout
