// LayoutQuery::count: only cells that the window's edge crosses are entered.

#include <bit>

#include "engine/layout/walk.hpp"

namespace mullion::detail::layout {
namespace {

/// The counts of recent frames. Along the window's edge, an array's copies all see the same part of it.
class Memo {
 public:
  struct Key {
    CellId cell = no_cell;
    std::uint32_t pose = 0;
    GridBox window = no_bounds;

    friend bool operator==(const Key&, const Key&) = default;
  };

  template <class Count>
  std::uint64_t get(const Key& key, const Count& count) {
    if (++calls_ < calls_before_use) return count();
    slots_.resize(std::size_t{1} << slot_bits);
    const auto low = std::bit_cast<std::uint64_t>(key.window.min);
    const auto high = std::bit_cast<std::uint64_t>(key.window.max);
    constexpr std::uint64_t mix = 0x9e3779b97f4a7c15;
    Slot& slot = slots_[(((low * mix + high) * mix + key.cell) * mix + key.pose) * mix >> (64 - slot_bits)];
    if (slot.key != key) slot = {key, count()};
    return slot.count;
  }

 private:
  static constexpr std::uint64_t calls_before_use = 24;  // A small window is done before the table would pay.
  static constexpr int slot_bits = 8;

  struct Slot {
    Key key;
    std::uint64_t count = 0;
  };

  std::uint64_t calls_ = 0;
  std::vector<Slot> slots_;
};

class Counter : Walk {
 public:
  using Walk::Walk;

  std::uint64_t run() {
    Frame top;
    return enter_top(top) ? count_cell(top) : 0;
  }

 private:
  /// Whether the depth cuts off nothing of a cell at this level.
  [[nodiscard]] bool sees_all(CellId cell, std::uint32_t level) const {
    return criteria_.depth == UINT32_MAX || index_.cell(cell).height <= criteria_.depth - level;
  }

  std::uint64_t count_cell(const Frame& frame) {
    if (frame.within && sees_all(frame.cell, frame.level)) return query_.total(frame.cell);
    const auto count = [&] {
      return count_rectangles(frame) + count_shapes(frame, frame.summary->other_shapes) +
             (criteria_.labels ? count_shapes(frame, frame.summary->labels) : 0) +
             (frame.level == criteria_.depth ? 0 : count_instances(frame));
    };
    if (frame.within) return memo_.get({frame.cell, frame.level, frame.summary->bounds}, count);
    // Which way a half is rounded depends on where the cell lies, and so does what it sees of a polygon.
    if (!frame.transform.rigid || frame.summary->rounded != 0 || polygon_ != nullptr) return count();
    // The orientation tells on which sides the window reaches past its grid points.
    const auto& [cos, sin, magnification] = frame.transform.linear;
    const auto orientation = static_cast<std::uint32_t>(5 + cos + 2 * sin + 2.5 * (magnification + 1));
    return memo_.get({frame.cell, orientation << 16 | frame.level, frame.window}, count);
  }

  template <class Count>
  std::uint64_t sum(const Frame& frame, const Group& group, const Count& count) {
    std::uint64_t hits = 0;
    for_each_entry(frame, group, Order::any, [&](const Entry& entry) {
      hits += count(entry);
      return true;
    });
    return hits;
  }

  /// Sums `count` over the offsets of the copies that meet the window.
  template <class Count>
  std::uint64_t sum(const Frame& frame, const Entry& entry, RepetitionId id, const Count& count) {
    if (holds(frame, entry.box)) return index_.repetition(id).copies * count(layout_.offset(id, 0));
    const WideBox box = unmoved_box(entry, id);
    std::uint64_t hits = 0;
    for_each_copy(frame, id, box, Order::any, [&](const Run& run) {
      // The copies that the window holds lie together, and count alike.
      const auto is_held = [&](std::int64_t i) { return holds(frame, narrowed(box + run.offset(i))); };
      std::int64_t first = 0;
      std::int64_t last = run.size - 1;
      for (; first <= last && !is_held(first); ++first) hits += count(run.offset(first));
      for (; first < last && !is_held(last); --last) hits += count(run.offset(last));
      if (first <= last) hits += static_cast<std::uint64_t>(last - first + 1) * count(run.offset(first));
      return true;
    });
    return hits;
  }

  std::uint64_t count_rectangles(const Frame& frame) {
    const Group& group = frame.summary->rectangles;
    if (!boxes_decide(frame) || !query_.wants_all_layers()) return count_shapes(frame, group);
    if (group.tree.count != 0) return BoxIndex(index_.tree(group)).count(padded(frame.window));
    std::uint64_t hits = 0;
    for (const Entry& entry : index_.entries(group)) hits += meets(entry.box, frame.window) ? 1 : 0;
    return hits;
  }

  /// Those whose box meets the window.
  std::uint64_t count_copies(const Frame& frame, const CellShape& shape) {
    std::uint64_t copies = 0;
    for_each_copy(frame, shape.repetition, widened(shape.box), Order::any, [&](const Run& run) {
      copies += static_cast<std::uint64_t>(run.size);
      return true;
    });
    return copies;
  }

  std::uint64_t count_shapes(const Frame& frame, const Group& group) {
    if (group.size == 0) return 0;
    const std::span<const CellShape> shapes = layout_.shapes(frame.cell);
    return sum(frame, group, [&](const Entry& entry) -> std::uint64_t {
      const CellShape& shape = checked_at(shapes, entry.item);
      if (!query_.wants(shape.layer)) return 0;
      if (entry.copy != Entry::all_copies) return is_hit(frame, shape, entry.box) ? 1 : 0;
      if (shape.outline == 0 && boxes_decide(frame) && !holds(frame, entry.box))
        return count_copies(frame, shape);
      return sum(frame, entry, shape.repetition, [&](const Vector& offset) -> std::uint64_t {
        return is_hit(frame, shape, narrowed(widened(shape.box) + offset)) ? 1 : 0;
      });
    });
  }

  std::uint64_t count_instances(const Frame& frame) {
    if (frame.summary->instances.size == 0) return 0;
    const std::span<const Instance> instances = layout_.instances(frame.cell);
    return sum(frame, frame.summary->instances, [&](const Entry& entry) -> std::uint64_t {
      const Instance& instance = checked_at(instances, entry.item);
      if (query_.total(instance.cell) == 0) return 0;
      const auto count_copy = [&](const Vector& offset) -> std::uint64_t {
        Frame child;
        return enter(frame, instance, offset, child) ? count_cell(child) : 0;
      };
      if (entry.copy == Entry::all_copies) return sum(frame, entry, instance.repetition, count_copy);
      if (holds(frame, entry.box) && sees_all(instance.cell, frame.level + 1))
        return query_.total(instance.cell);
      return count_copy(offset_of(entry, instance.repetition));
    });
  }

  Memo memo_;
};

}  // namespace

std::uint64_t LayoutQuery::count(const Box& window) const { return Counter(*this, window).run(); }

std::uint64_t LayoutQuery::count(const PreparedPolygon& window) const {
  return Counter(*this, window.bounds(), &window).run();
}

}  // namespace mullion::detail::layout
