#include "engine/tiles/simplify.hpp"

#include <algorithm>
#include <array>

namespace mullion::detail {
namespace {

/// Longer paths are taken piece by piece, which bounds the method's quadratic worst case.
constexpr std::size_t most_edges = 1024;

/// The vertex between `first` and `last` that is furthest from the edge and beyond the tolerance, or `first`.
std::size_t furthest(std::span<const Point> path, std::size_t first, std::size_t last, const Segment& edge,
                     double tolerance) {
  const Point along{edge.b.x - edge.a.x, edge.b.y - edge.a.y};
  const double length_squared = along.x * along.x + along.y * along.y;
  const double reciprocal = length_squared > 0 ? 1 / length_squared : 0;
  double most = tolerance * tolerance;
  std::size_t found = first;
  for (std::size_t i = first + 1; i < last; ++i) {
    const Point p{path[i].x - edge.a.x, path[i].y - edge.a.y};
    const double share = std::min(1.0, std::max(0.0, (p.x * along.x + p.y * along.y) * reciprocal));
    const Point off{p.x - share * along.x, p.y - share * along.y};
    const double distance_squared = off.x * off.x + off.y * off.y;
    found = distance_squared > most ? i : found;
    most = std::max(most, distance_squared);
  }
  return found;
}

}  // namespace

void simplify(std::span<const Point> path, double tolerance, TilePaths& out) {
  std::array<std::size_t, most_edges> pending;  // Vertices that are kept but not yet reached, nearest last.
  std::size_t depth = 0;
  out.extend(rounded(path.front()));
  for (std::size_t first = 0; first + 1 < path.size();) {
    if (depth == 0) pending[depth++] = std::min(first + most_edges, path.size() - 1);
    const std::size_t last = pending[depth - 1];
    const TilePoint end = rounded(path[last]);
    const std::size_t split =
        last - first < 2
            ? first
            : furthest(path, first, last, {unrounded(out.points.back()), unrounded(end)}, tolerance);
    if (split != first) {
      pending[depth++] = split;
    } else {
      out.extend(end);
      first = pending[--depth];
    }
  }
}

}  // namespace mullion::detail
