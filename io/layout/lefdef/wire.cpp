#include "io/layout/lefdef/wire.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/geometry/orientation.hpp"

namespace mullion::detail::layout {
namespace {

constexpr std::size_t max_pen_vertices = 64;

/// The convex hull of a pen at both ends of a segment (Andrew's monotone chain).
std::vector<Vector> stroke(std::span<const Vector> pen, const Vector& from, const Vector& to) {
  if (pen.size() > max_pen_vertices) throw InputError("a STYLE has more than 64 points");
  std::vector<Vector> points;
  for (const Vector& p : pen) points.insert(points.end(), {from + p, to + p});
  std::sort(points.begin(), points.end(),
            [](const Vector& a, const Vector& b) { return std::pair(a.x, a.y) < std::pair(b.x, b.y); });
  std::vector<Vector> hull;
  for (int half = 0; half < 2; ++half) {
    const std::size_t start = hull.size();
    for (const Vector& p : points) {
      while (hull.size() >= start + 2 &&
             orientation(to_point(hull[hull.size() - 2]), to_point(hull.back()), to_point(p)) <= 0) {
        hull.pop_back();
      }
      hull.push_back(p);
    }
    hull.pop_back();
    std::reverse(points.begin(), points.end());
  }
  return hull;
}

/// The pen of a diagonal wire that names no style.
std::vector<Vector> octagon(std::int64_t width) {
  const std::int64_t far = (width + 1) / 2;
  const std::int64_t near = truncated(std::ceil(static_cast<double>(width) * (std::numbers::sqrt2 - 1) / 2));
  return {{far, near},   {near, far},   {-near, far}, {-far, near},
          {-far, -near}, {-near, -far}, {near, -far}, {far, -near}};
}

bool is_along_axis(const Vector& a, const Vector& b) { return a.x == b.x || a.y == b.y; }

}  // namespace

std::vector<Figure> wire_figures(std::span<const WirePoint> points, const WireStyle& style,
                                 LayoutBuilder& builder) {
  const auto [horizontal, vertical] = style.width;
  const std::int64_t usual_extension = style.is_special ? 0 : std::min(horizontal, vertical) / 2;
  std::vector<Figure> figures;
  for (std::size_t first = 0, last = 1; last < points.size(); first = last++) {
    const WirePoint& from = points[first];
    if (!style.pen.empty() || !is_along_axis(from, points[last])) {
      const std::vector<Vector> pen =
          style.pen.empty() ? octagon(horizontal) : std::vector(style.pen.begin(), style.pen.end());
      figures.push_back(builder.polygon(stroke(pen, from, points[last])));
      continue;
    }
    // A path can bend only where its width stays, and no extension is asked for.
    while (horizontal == vertical && last + 1 < points.size() && !points[last].extension &&
           is_along_axis(points[last], points[last + 1])) {
      ++last;
    }
    if (horizontal != vertical && Vector{from} == points[last]) continue;

    const bool is_vertical = from.x == points[first + 1].x;
    const bool follows_path = first > 0 && is_along_axis(points[first - 1], from);
    const std::int64_t to_fill_corner = follows_path ? (is_vertical ? horizontal : vertical) / 2 : 0;
    const std::vector<Vector> spine(&from, &points[last] + 1);
    figures.push_back(builder.path(
        spine, {is_vertical ? vertical : horizontal,
                from.extension.value_or(first == 0 ? usual_extension : to_fill_corner),
                points[last].extension.value_or(last + 1 == points.size() ? usual_extension : 0)}));
  }
  return figures;
}

}  // namespace mullion::detail::layout
