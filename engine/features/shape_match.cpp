#include "engine/features/shape_match.hpp"

#include <algorithm>

#include "engine/features/feature_shapes.hpp"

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

bool ring_encloses(std::span<const Point> ring, const RunBounds& runs, const Point& p) {
  int turns = 0;
  runs.for_each_run(
      ring, [&](const Box& box) { return box.min.y <= p.y && p.y < box.max.y && p.x < box.max.x; },
      [&](std::span<const Point> run) {
        for (std::size_t i = 1; i < run.size(); ++i) turns += winding({run[i - 1], run[i]}, p);
      });
  return turns % 2 != 0;
}

bool area_encloses(const ShapeView& shape, const RunBounds& runs, const Point& p) {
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

}  // namespace mullion::detail
