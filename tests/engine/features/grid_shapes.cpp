#include "tests/engine/features/grid_shapes.hpp"

#include <algorithm>

#include "tests/support/oracle.hpp"

namespace mullion::grid {
namespace {

using detail::NodeType;
using detail::Shape;
using detail::ShapeNode;
using detail::ShapeView;
using generators::Random;

Point near(const Point& p, int reach, Random& random) {
  return {p.x + random.integer(-reach, reach), p.y + random.integer(-reach, reach)};
}

void add_path(Shape& shape, NodeType type, const Point& start, Random& random) {
  const bool is_long = random.integer(0, 40) == 0;
  const int steps = type == NodeType::point ? 0 : random.integer(1, is_long ? 600 : 5);
  const int reach = is_long ? 3 : random.pick<int>({1, 4, 4, 30});
  const std::size_t first = shape.points.size();
  shape.points.push_back(start);
  for (int i = 0; i < steps; ++i) shape.points.push_back(near(shape.points.back(), reach, random));
  if (type == NodeType::ring) shape.points.push_back(start);
  shape.nodes.push_back({type, static_cast<std::uint32_t>(shape.points.size() - first)});
}

void add_geometry(Shape& shape, NodeType type, const Point& centre, Random& random) {
  if (random.integer(0, 50) == 0) return shape.nodes.push_back({type, 0});
  if (has_vertices(type)) return add_path(shape, type, centre, random);
  const int parts = random.integer(1, 3);
  shape.nodes.push_back({type, static_cast<std::uint32_t>(parts)});
  for (int i = 0; i < parts; ++i) {
    const NodeType part = type == NodeType::collection ? NodeType(random.integer(1, 6)) : part_type(type);
    add_geometry(shape, part, near(centre, type == NodeType::polygon ? 2 : 20, random), random);
  }
}

/// The even-odd rule, by a ray that goes up.
bool ring_encloses(std::span<const Point> ring, const Point& p) {
  bool is_odd = false;
  for (std::size_t i = 1; i < ring.size(); ++i) {
    const auto [left, right] = std::minmax(ring[i - 1], ring[i], [](auto a, auto b) { return a.x < b.x; });
    if (left.x <= p.x && p.x < right.x && oracle::orientation(left, right, p) < 0) is_odd = !is_odd;
  }
  return is_odd;
}

bool holds(const Box& window, const Point& p) { return oracle::meets(Box{p, p}, window); }

/// On this grid, whatever enters a window's interior goes deeper than this.
Box shrunk(const Box& window) {
  constexpr double depth = 0x1p-12;
  return {{window.min.x + depth, window.min.y + depth}, {window.max.x - depth, window.max.y - depth}};
}

bool is_flat(const Box& window) { return window.min.x == window.max.x || window.min.y == window.max.y; }

}  // namespace

detail::FeatureShapes random_shapes(int count, Random& random) {
  detail::FeatureShapesBuilder builder;
  for (int i = 0; i < count; ++i) {
    Shape shape;
    const Point centre = near({0, 0}, side / 2, random);
    if (i % 97 != 0) add_geometry(shape, NodeType(random.integer(1, 7)), centre, random);
    builder.add(shape.view());
  }
  return std::move(builder).finish();
}

Box random_window(Random& random) {
  const Point corner = near({0, 0}, side / 2 + 10, random);
  const int most = random.pick<int>({1, 5, 20, side});
  return {corner, {corner.x + random.integer(0, most), corner.y + random.integer(0, most)}};
}

std::vector<Segment> segments_of(const ShapeView& shape) {
  std::vector<Segment> segments;
  for_each_path(shape, [&](std::span<const Point> path) {
    for (std::size_t i = 1; i < path.size(); ++i) segments.push_back({path[i - 1], path[i]});
  });
  return segments;
}

bool encloses(const ShapeView& shape, const Point& p) {
  std::vector<std::vector<bool>> polygons;
  std::size_t first = 0;
  for (const ShapeNode& node : shape.nodes) {
    if (node.type == NodeType::polygon) polygons.emplace_back();
    if (node.type == NodeType::ring)
      polygons.back().push_back(ring_encloses(shape.points.subspan(first, node.size), p));
    if (has_vertices(node.type)) first += node.size;
  }
  return std::any_of(polygons.begin(), polygons.end(), [](const std::vector<bool>& rings) {
    return std::count(rings.begin(), rings.end(), true) == 1 && rings.front();
  });
}

bool is_hit(const Segment& segment, const Box& window, Match match) {
  if (match == Match::inside) return holds(window, segment.a) && holds(window, segment.b);
  if (match == Match::overlaps) return !is_flat(window) && oracle::meets(segment, shrunk(window));
  return oracle::meets(segment, window);
}

bool is_hit(const ShapeView& shape, const Box& window, Match match) {
  if (match == Match::overlaps) return !is_flat(window) && is_hit(shape, shrunk(window), Match::touches);
  const auto held = std::count_if(shape.points.begin(), shape.points.end(),
                                  [&](const Point& p) { return holds(window, p); });
  if (match == Match::inside) return held > 0 && held == std::ssize(shape.points);
  const std::vector<Segment> segments = segments_of(shape);
  return held > 0 || !oracle::hits(segments, window).empty() || encloses(shape, window.max);
}

}  // namespace mullion::grid
