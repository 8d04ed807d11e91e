// A polygon window, checked and ready for exact tests. They use the orientation predicate and nothing else,
// so no point where edges cross is ever computed.
//
//   const PreparedPolygon window(shape);
//   if (window.cover_of(box) == Cover::part) return window.matches(segment, Match::touches);
//
// Edges are turned so that the inside is on their left. A tie is settled by asking what lies beside an edge,
// an infinitesimal step from its start.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "engine/geometry/match.hpp"
#include "engine/geometry/shape.hpp"
#include "engine/storage/blob.hpp"
#include "mullion/polygon_window.hpp"

namespace mullion::detail {

/// How much of a box a window covers: `none` of it, the `whole` within its interior, or else `part`.
enum class Cover { none, part, whole };

/// The point an infinitesimal step from `along.a` towards `along.b`, and by less to one side.
struct Probe {
  Segment along;
  bool is_left;
};

/// What an edge adds to its ring's winding number there. Only edges that meet `ray_from(probe.along.a)` do.
int winding(const Segment& edge, const Probe& probe);

inline Box ray_from(const Point& p) { return {p, {infinity, p.y}}; }

class PreparedPolygon {
 public:
  /// Takes polygons with closed rings, in any collection. Throws UsageError as PolygonWindow does, and for
  /// other geometries.
  explicit PreparedPolygon(Shape shape);

  static const std::shared_ptr<const PreparedPolygon>& of(const PolygonWindow& window) {
    return window.prepared_;
  }
  static PolygonWindow published(std::shared_ptr<const PreparedPolygon> prepared);

  /// As it was given.
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] const Box& bounds() const { return bounds_; }

  [[nodiscard]] Cover cover_of(const Box& box) const;

  /// Bounds, a little loose, on the part of the polygon that is in the box.
  [[nodiscard]] Box bounds_within(const Box& box) const;

  /// Moves the ids of the segments that match to the front, and returns their number.
  std::size_t keep_matches(std::span<const Segment> segments, std::span<std::uint32_t> ids,
                           Match match) const;

  /// The segment may be a point.
  [[nodiscard]] bool matches(const Segment& segment, Match match) const;

  /// Whether the area that a ring winds around matches. The ring need not repeat its first vertex.
  [[nodiscard]] bool ring_matches(std::span<const Point> ring, Match match) const;

  /// An area `touches` or `overlaps` if its outline does, or else if it holds a piece of the window. It is
  /// `inside` if its outline is, unless it holds a hole. This tells whether it holds such a piece or hole,
  /// once the outline has left that open, by calling `encloses(probe)` for probes within its bounds.
  template <class Encloses>
  bool is_any_enclosed(const Box& area, Match match, Encloses encloses) const {
    auto seed = std::partition_point(seeds_.begin(), seeds_.end(),
                                     [&](const Segment& s) { return s.a.x < area.min.x; });
    for (; seed != seeds_.end() && seed->a.x <= area.max.x; ++seed) {
      if (contains(area, seed->a) && encloses(Probe{*seed, match != Match::inside})) return true;
    }
    return false;
  }

 private:
  /// For fewer edges a loop is quicker than an index.
  static constexpr std::size_t most_scanned_edges = 96;

  void add_ring(std::span<const Point> ring, bool is_shell);
  void check_pair(const Segment& first, const Segment& second);
  void check_edges();

  /// Calls `test(edge)` for each edge that meets the box, and perhaps for others, until it returns true.
  template <class Test>
  bool any_edge_near(const Box& box, Test test) const;

  [[nodiscard]] bool encloses(const Point& p) const;
  [[nodiscard]] int winding_at(const Probe& probe) const;
  [[nodiscard]] bool has_vertex_on(const Segment& first, const Segment& second) const;

  /// Whether some of the segment is strictly inside, or strictly outside.
  [[nodiscard]] bool has_part(const Segment& segment, bool inside) const;

  Shape shape_;
  Box bounds_;
  std::vector<Segment> edges_;
  Blob trees_;  ///< IndexedSegments over many edges.

  /// Stretches of edges, sorted by x, that between them border each piece of the inside and of the outside.
  std::vector<Segment> seeds_;
};

}  // namespace mullion::detail
