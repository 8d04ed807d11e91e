// The record that an index's blob starts with.
#pragma once

#include "engine/index/cases.hpp"
#include "engine/index/length_rule.hpp"
#include "engine/trees/interval_tree.hpp"
#include "engine/trees/range_tree.hpp"
#include "engine/trees/segment_tree.hpp"

namespace mullion::detail {

template <class Shape>
struct IndexHeader {
  Box extent;
  FloatFrame frame;
  RangeTree anchors;
  IntervalTree horizontal;
  IntervalTree vertical;
  SegmentTree from_left;
  SegmentTree from_below;
  SegmentTree from_above;

  // Only the exact test needs these.
  Slice<Shape> shapes;
  Slice<double> y_cuts;
  LengthRule wide;
  LengthRule tall;

  /// Without any, the range tree is the whole index.
  [[nodiscard]] bool has_long_shapes() const {
    return !horizontal.empty() || !vertical.empty() || !from_left.empty();
  }

  [[nodiscard]] Length length_of(const Box& box, std::span<const double> x_cut,
                                 std::span<const double> y_cut) const {
    return {wide.is_long(x_cut, {box.min.x, box.max.x}), tall.is_long(y_cut, {box.min.y, box.max.y})};
  }
};

}  // namespace mullion::detail
