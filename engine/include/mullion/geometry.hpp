// The plain geometry types of Mullion's interface.
#pragma once

namespace mullion {

/// A closed interval. It may be a single value.
struct Interval {
  double low;
  double high;

  friend bool operator==(const Interval&, const Interval&) = default;
};

struct Point {
  double x;
  double y;

  friend bool operator==(const Point&, const Point&) = default;
};

/// The closed segment between two points, which may be given in either order and may be equal.
struct Segment {
  Point a;
  Point b;

  friend bool operator==(const Segment&, const Segment&) = default;
};

/// A closed axis-parallel box: its edges and corners belong to it. It may be a line or a point.
struct Box {
  Point min;  ///< Lower left corner.
  Point max;  ///< Upper right corner.

  friend bool operator==(const Box&, const Box&) = default;
};

}  // namespace mullion
