#include "engine/features/shape_match.hpp"

#include <algorithm>

#include "engine/features/feature_shapes.hpp"
#include "engine/polygon/prepared_polygon.hpp"

namespace mullion::detail {
namespace {

/// A bit for each side of the window that the point lies strictly beyond (Cohen and Sutherland).
unsigned sides_beyond(const Point& p, const Box& window) {
  return unsigned{p.x < window.min.x} | unsigned{p.x > window.max.x} << 1 |
         unsigned{p.y < window.min.y} << 2 | unsigned{p.y > window.max.y} << 3;
}

bool run_matches(std::span<const Point> run, const Box& window, Match match) {
  if (run.size() == 1) return matches(Box{run[0], run[0]}, window, match);
  unsigned from = sides_beyond(run[0], window);
  for (std::size_t i = 1; i < run.size(); ++i) {
    const unsigned to = sides_beyond(run[i], window);
    if ((from & to) == 0) {
      if (match == Match::touches && (from == 0 || to == 0)) return true;
      if (matches(Segment{run[i - 1], run[i]}, window, match)) return true;
    }
    from = to;
  }
  return false;
}

const Point& start_of(const Point& p) { return p; }
const Point& start_of(const Probe& probe) { return probe.along.a; }

/// A Place is a Point or a Probe.
template <class Place>
bool ring_encloses(std::span<const Point> ring, const RunBounds& runs, const Place& p) {
  int turns = 0;
  runs.for_each_run(
      ring, [ray = ray_from(start_of(p))](const Box& box) { return meets(box, ray); },
      [&](std::span<const Point> run) {
        for (std::size_t i = 1; i < run.size(); ++i) turns += winding({run[i - 1], run[i]}, p);
      });
  return turns % 2 != 0;
}

template <class Place>
bool area_encloses(const ShapeView& shape, const RunBounds& runs, const Place& p) {
  std::size_t first = 0;
  bool is_enclosed = false;
  bool at_shell = false;
  for (const ShapeNode& node : shape.nodes) {
    if (node.type == NodeType::polygon && is_enclosed) return true;
    if (node.type == NodeType::ring && (at_shell || is_enclosed)) {
      is_enclosed = ring_encloses(shape.points.subspan(first, node.size), runs, p) == at_shell;
    }
    at_shell = node.type == NodeType::polygon;
    if (has_vertices(node.type)) first += node.size;
  }
  return is_enclosed;
}

}  // namespace

bool path_matches(std::span<const Point> path, const RunBounds& runs, const Box& window, Match match) {
  return !path.empty() && runs.any_run(
                              path, [&](const Box& box) { return meets(box, window); },
                              [&](std::span<const Point> run) { return run_matches(run, window, match); });
}

bool shape_matches(const ShapeView& shape, const RunBounds& runs, const Box& window, Match match) {
  if (shape.points.empty() || (match == Match::overlaps && !has_interior(window))) return false;
  if (match == Match::inside) {
    return std::all_of(shape.points.begin(), shape.points.end(),
                       [&](const Point& p) { return contains(window, p); });
  }
  return any_path(shape,
                  [&](std::span<const Point> path) { return path_matches(path, runs, window, match); }) ||
         area_encloses(shape, runs, window.min);
}

bool shape_matches(const ShapeView& shape, const RunBounds& runs, const PreparedPolygon& window,
                   Match match) {
  const Box box = bounds(shape.points);
  if (const Cover cover = window.cover_of(box); cover != Cover::part) return cover == Cover::whole;
  // One edge decides: one that matches, or under `inside` one that doesn't.
  const bool needs_all = match == Match::inside;
  const auto may_decide = [&](const Box& run) {
    return window.cover_of(run) != (needs_all ? Cover::whole : Cover::none);
  };
  const auto decides = [&](std::span<const Point> run) {
    for (std::size_t i = run.size() == 1 ? 0 : 1; i < run.size(); ++i) {
      if (window.matches({run[i == 0 ? 0 : i - 1], run[i]}, match) != needs_all) return true;
    }
    return false;
  };
  return needs_all !=
         (any_path(shape, [&](auto path) { return runs.any_run(path, may_decide, decides); }) ||
          window.is_any_enclosed(box, match, [&](const Probe& p) { return area_encloses(shape, runs, p); }));
}

}  // namespace mullion::detail
