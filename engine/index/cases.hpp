// The cases into which the hits of a window fall. They are disjoint, so no hit is found twice.
//
// A short item is wholly the range tree's. A long one leaves only its anchor there, and the other trees
// find it when it enters the window from outside. A box that is wide but not tall has its whole left edge
// for an anchor, and one that is tall but not wide its bottom edge.
#pragma once

#include <array>
#include <cstdint>

#include "engine/geometry/segment.hpp"
#include "engine/lists/float_frame.hpp"
#include "engine/trees/interval_tree.hpp"
#include "engine/trees/range_tree_builder.hpp"

namespace mullion::detail {

enum Case : std::uint8_t {
  in_range_tree,
  straight_from_left,
  straight_from_below,
  slanted_from_left,
  slanted_from_below,
  slanted_from_above,
};

struct Length {
  bool wide;
  bool tall;
};

inline const Box& bounds(const Box& box) { return box; }

inline RangeItem::Shape shape_of(const Box& /*box*/) { return RangeItem::Shape::box; }

inline RangeItem::Shape shape_of(const Segment& s) {
  // By a table, because no branch could be predicted.
  using Shape = RangeItem::Shape;
  static constexpr std::array by_slope{Shape::falling, Shape::box, Shape::rising};
  const auto sign = [](double from, double to) {
    return static_cast<int>(from < to) - static_cast<int>(to < from);
  };
  return by_slope[1 + sign(s.a.x, s.b.x) * sign(s.a.y, s.b.y)];
}

/// What remains of a box for the vertical interval tree, once the horizontal one has taken its share.
inline Box without_width(const Box& box, Length length) {
  return {box.min, {length.wide ? box.min.x : box.max.x, box.max.y}};
}

/// The part of an item that the range tree holds.
inline RangeItem range_tree_part(const RangeItem& item, Length length) {
  if (!length.wide && !length.tall) return item;
  if (item.shape != RangeItem::Shape::box) {
    const Point anchor{item.box.min.x,
                       item.shape == RangeItem::Shape::rising ? item.box.min.y : item.box.max.y};
    return {{anchor, anchor}, RangeItem::Shape::box, item.id};
  }
  Box rest = without_width(item.box, length);
  if (length.tall) rest.max.y = rest.min.y;
  return {rest, item.shape, item.id};
}

/// The two diagonals of a box, from left to right.
inline Segment diagonal(const RangeItem& item) {
  const auto& [min, max] = item.box;
  return item.shape == RangeItem::Shape::rising ? Segment{min, max} : Segment{{min.x, max.y}, {max.x, min.y}};
}

/// Turns the plane so that the top edge of a window becomes its left edge. `transposed` does so for the
/// bottom.
inline Point from_above(const Point& p) { return {-p.y, p.x}; }
inline Box from_above(const Box& box) { return {{-box.max.y, box.min.x}, {-box.min.y, box.max.x}}; }
inline FloatFrame from_above(const FloatFrame& frame) { return {frame.y.mirrored(), frame.x}; }

/// Whether a slanted segment enters by the left edge. That edge owns both of its corners.
inline bool enters_from_left(const Segment& s, const Box& window) {
  return s.a.x < window.min.x && meets(s, Box{window.min, {window.min.x, window.max.y}});
}

/// The exact test behind every filter: is the item a hit, and is this the case that must report it?
/// `length` is only called where it matters.
template <class LengthOf>
bool belongs_to(Case owner, const RangeItem& item, LengthOf length, const Box& window) {
  const Segment s = diagonal(item);
  switch (owner) {
    case in_range_tree: {
      const RangeItem part = range_tree_part(item, length());
      return part.shape == RangeItem::Shape::box ? meets(part.box, window) : meets(s, window);
    }
    case straight_from_left:
      return IntervalTree::enters(item.box, window);
    case straight_from_below:
      return IntervalTree::enters(transposed(without_width(item.box, length())), transposed(window));
    case slanted_from_left:
      return enters_from_left(s, window);
    case slanted_from_below:
      return s.a.y < window.min.y && meets(s, window) && !enters_from_left(s, window);
    case slanted_from_above:
      return s.a.y > window.max.y && meets(s, window) && !enters_from_left(s, window);
  }
  return false;
}

}  // namespace mullion::detail
