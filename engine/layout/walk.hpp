// What listing and counting share: taking one window into a cell, and finding what it may meet there.
//
// Under a rigid transform the window is exact in the cell, as the box of the grid points that it holds.
// Under any other, a box in the cell only prunes, and a shape is placed before it is judged.
//
// A polygon window stays in the top cell. Its bounds go down as a box window does, but only to prune: what
// they find is placed, and then dropped, taken whole or looked into by how the polygon covers it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "engine/geometry/box_moves.hpp"
#include "engine/index/shape_index.hpp"
#include "engine/layout/lattice.hpp"
#include "engine/layout/limits.hpp"
#include "engine/layout/query.hpp"
#include "engine/polygon/prepared_polygon.hpp"

namespace mullion::detail::layout {

/// A placed cell, and the window as that cell sees it.
struct Frame : Placement {
  const CellSummary* summary;
  std::uint32_t level;  ///< 0 for the top cell.
  GridBox window;       ///< Cut to the cell's bounds. Between two grid lines, `min` is one above `max`.
  bool within;          ///< Whether the whole cell lies in the window, so that all its shapes are hits.
};

class Walk {
 public:
  /// With a polygon, the window is its bounds.
  Walk(const LayoutQuery& query, const Box& window, const PreparedPolygon* polygon = nullptr)
      : query_(query),
        index_(query.index()),
        layout_(index_.layout()),
        criteria_(query.criteria()),
        polygon_(polygon) {
    const auto near = [](double value) { return std::clamp(value, -0x1p34, 0x1p34); };
    window_ = {{near(window.min.x), near(window.min.y)}, {near(window.max.x), near(window.max.y)}};
    const bool open = criteria_.match == Match::overlaps && polygon == nullptr;
    const auto below = [&](double min) { return open ? std::floor(min) + 0.5 : std::ceil(min) - 0.5; };
    padded_ = {{below(window_.min.x), below(window_.min.y)},
               {-below(-window_.max.x), -below(-window_.max.y)}};
    can_hit_ = criteria_.top != no_cell && (open ? has_interior(window) : !is_empty(window));
  }

 protected:
  /// Sets `frame` to the top cell. False if nothing there can be a hit.
  bool enter_top(Frame& frame) const { return can_hit_ && enter(criteria_.top, {}, 0, frame); }

  /// Sets `frame` to the copy of an instance at `offset`. False if nothing there can be a hit.
  bool enter(const Frame& parent, const Instance& instance, const Vector& offset, Frame& frame) const {
    if (instance.cell >= parent.cell || parent.level >= max_hierarchy_depth)
      throw_damaged("cells are out of order");
    return enter(instance.cell, parent.transform * layout_.transform(instance, offset), parent.level + 1,
                 frame);
  }

  /// Whether all in a box of the frame's cell is certain to be a hit.
  [[nodiscard]] bool holds(const Frame& frame, const GridBox& box) const {
    if (polygon_ != nullptr) return cover_of(frame, widened(box)) == Cover::whole;
    if (frame.transform.rigid) return contains(frame.window, box);
    return frame.within || contains(grown(padded_, -0.25), frame.transform(to_box(box)));
  }

  /// Decides on a copy of a shape whose box meets the frame's window.
  bool is_hit(const Frame& frame, const CellShape& shape, const GridBox& box) {
    if (polygon_ != nullptr) return is_hit_of_polygon(frame, shape, box);
    if (frame.transform.rigid && criteria_.match == Match::inside) return holds(frame, box);
    if ((frame.transform.rigid && shape.outline == 0) || holds(frame, box)) return true;
    place(layout_, {frame, shape, box}, ring_);
    return ring_matches(ring_, window_, criteria_.match);
  }

  /// Whether every box that meets the frame's window makes a hit of a shape that fills it.
  [[nodiscard]] bool boxes_decide(const Frame& frame) const {
    return frame.within || (frame.transform.rigid && criteria_.match != Match::inside && polygon_ == nullptr);
  }

  enum class Order { any, fixed };

  /// Calls `visit` with the group's entries that meet the frame's window, until it returns false.
  template <class Visit>
  bool for_each_entry(const Frame& frame, const Group& group, Order order, const Visit& visit) {
    return for_each_entry(frame, group, {{0, 0}, {0, 0}}, frame.window, order, visit);
  }

  /// The same where the entries are offsets by which `moved` is moved, and `window` holds those of interest.
  template <class Visit>
  bool for_each_entry(const Frame& frame, const Group& group, const WideBox& moved, const GridBox& window,
                      Order order, const Visit& visit) {
    if (group.size == 0) return true;
    const std::span<const Entry> entries = index_.entries(group);
    // `visit` comes here again, so `found_` is a stack and may move.
    const std::size_t first = found_.size();
    if (group.tree.count == 0) {
      scan(entries, window);
    } else if (polygon_ != nullptr && !frame.within) {
      find_along_polygon(frame, group, moved, window);
    } else {
      BoxIndex(index_.tree(group)).query(padded(window), found_);
      if (order == Order::fixed) sort_found(first, entries.size());
    }
    for (std::size_t i = first, end = found_.size(); i < end; ++i) {
      // Neighbours in a large cell lie far apart in memory.
      constexpr std::size_t ahead = 12;
      if (i + ahead < end) __builtin_prefetch(&checked_at(entries, found_[i + ahead]));
      if (!visit(checked_at(entries, found_[i]))) return false;
    }
    found_.resize(first);
    return true;
  }

  /// For an entry of one copy.
  [[nodiscard]] Vector offset_of(const Entry& entry, RepetitionId id) const {
    return id == 0 ? Vector{0, 0} : layout_.offset(id, entry.copy);
  }

  /// The box of the copy at offset 0, for an entry of all copies.
  [[nodiscard]] WideBox unmoved_box(const Entry& entry, RepetitionId id) const {
    const WideBox& span = index_.repetition(id).span;
    const auto is_sane = [](std::int64_t value) { return value > -(1LL << 33) && value < (1LL << 33); };
    if (!is_sane(span.min.x) || !is_sane(span.min.y) || !is_sane(span.max.x) || !is_sane(span.max.y)) {
      throw_damaged("an array's extent is out of range");
    }
    return {widened(entry.box.min) - span.min, widened(entry.box.max) - span.max};
  }

  /// Calls `visit` with those copies of `box` that meet the window, until it returns false. Between
  /// two copies of a run that the window `holds`, it holds all.
  template <class Visit>
  bool for_each_copy(const Frame& frame, RepetitionId id, const WideBox& box, Order order,
                     const Visit& visit) {
    const Repetition& repetition = checked_at(layout_.repetitions(), id);
    const RepetitionSummary& summary = index_.repetition(id);
    if (summary.copies != std::uint64_t{repetition.columns} * repetition.rows ||
        std::max(repetition.columns, repetition.rows) > max_array_side) {
      throw_damaged("an array's size is out of range");
    }
    const WideBox region = reaching(widened(frame.window), box);
    if (repetition.offsets == 0) {
      return for_each_run(repetition, region, [&](const Run& run) {
        return polygon_ == nullptr ? visit(run) : for_each_piece(frame, box, run, visit);
      });
    }
    if (!meets(region, summary.span)) return true;
    return for_each_entry(frame, summary.offsets, box, narrowed(cut(region, summary.span)), order,
                          [&](const Entry& entry) {
                            return visit(Run{entry.copy, 1, widened(entry.box.min), {0, 0}});
                          });
  }

  /// The window with its edges moved half way to the next grid lines, which meets the same boxes.
  static Box padded(const GridBox& window) { return grown(to_box(window), 0.5); }

  const LayoutQuery& query_;
  const LayoutIndex& index_;
  const Layout& layout_;
  const Criteria& criteria_;
  const PreparedPolygon* polygon_;

 private:
  // These four are for a polygon window.

  [[nodiscard]] Cover cover_of(const Frame& frame, const WideBox& box) const;
  bool is_hit_of_polygon(const Frame& frame, const CellShape& shape, const GridBox& box);
  /// Appends to `found_` in ascending order, from a group with a tree.
  void find_along_polygon(const Frame& frame, const Group& group, const WideBox& moved,
                          const GridBox& window);

  /// Halves a run down to single copies, and to stretches that lie wholly within the polygon.
  template <class Visit>
  bool for_each_piece(const Frame& frame, const WideBox& box, const Run& run, const Visit& visit) {
    if (run.size == 1) return visit(run);
    const Cover cover = cover_of(frame, swept(box, spanned(run.offset(0), run.offset(run.size - 1))));
    if (cover != Cover::part) return cover == Cover::none || visit(run);
    const std::int64_t half = run.size / 2;
    const Run rest{run.first_copy + static_cast<std::uint64_t>(half), run.size - half, run.offset(half),
                   run.step};
    return for_each_piece(frame, box, {run.first_copy, half, run.first_offset, run.step}, visit) &&
           for_each_piece(frame, box, rest, visit);
  }

  static WideBox cut(const WideBox& a, const WideBox& b) {
    return {{std::max(a.min.x, b.min.x), std::max(a.min.y, b.min.y)},
            {std::min(a.max.x, b.max.x), std::min(a.max.y, b.max.y)}};
  }

  bool enter(CellId cell, const Transform& transform, std::uint32_t level, Frame& frame) const {
    if (query_.total(cell) == 0) return false;
    const CellSummary& summary = index_.cell(cell);
    // Rounding moves a vertex by up to half a step, and a box that prunes must allow for it.
    const Box local = transform.rigid ? grown(transform.preimage(padded_), -0.5)
                                      : grown(transform.preimage(grown(padded_, 1)), 1);
    const WideBox window{{truncated(local.min.x), truncated(local.min.y)},
                         {truncated(local.max.x), truncated(local.max.y)}};
    if (!meets(window, widened(summary.bounds))) return false;
    frame = {
        {cell, transform, {}, 0}, &summary, level, narrowed(cut(window, widened(summary.bounds))), false};
    if (polygon_ != nullptr) {
      const Cover cover = cover_of(frame, widened(summary.bounds));
      frame.within = cover == Cover::whole;
      return cover != Cover::none;
    }
    frame.within = holds(frame, summary.bounds);
    return true;
  }

  /// Sorts `found_` from `first` on, where all are below `limit`.
  void sort_found(std::size_t first, std::size_t limit);

  /// Appends to `found_` without a branch for each entry.
  void scan(std::span<const Entry> entries, const GridBox& window) {
    constexpr std::size_t block = 128;
    std::uint32_t found[block];
    for (std::size_t begin = 0; begin < entries.size(); begin += block) {
      std::size_t n = 0;
      for (std::size_t i = begin; i < std::min(begin + block, entries.size()); ++i) {
        found[n] = static_cast<std::uint32_t>(i);
        n += meets(entries[i].box, window) ? 1 : 0;
      }
      found_.insert(found_.end(), found, found + n);
    }
  }

  Box window_;
  Box padded_;  ///< Around the grid points that count as in the window, half a step from them.
  bool can_hit_;
  std::vector<std::uint32_t> found_;
  std::vector<std::uint32_t> spare_;
  std::vector<Point> ring_;
};

}  // namespace mullion::detail::layout
