#include "engine/clip/clip.hpp"

#include "engine/clip/polygon_clipper.hpp"
#include "engine/geometry/segment.hpp"

namespace mullion::detail {
namespace {

std::vector<Vertices> clip_line(const Vertices& line, const Box& window) {
  std::vector<Vertices> parts;
  bool continues = false;
  for (std::size_t i = 1; i < line.size(); ++i) {
    if (meets(Segment{line[i - 1], line[i]}, window)) {
      const auto [from, to] = cut_edge(line[i - 1], line[i], window);
      if (Point{from} != to) {
        if (!continues) parts.push_back({from});
        parts.back().push_back(to);
        continues = true;
      }
    }
    continues = continues && contains(window, line[i]);
  }
  return parts;
}

/// Reads a shape's nodes in order, and writes what is left of each.
class ShapeClipper {
 public:
  ShapeClipper(const ShapeView& shape, const Box& window, Shape& out)
      : in_(shape), window_(window), out_(out) {}

  /// Adds one geometry or none, and returns how many.
  std::uint32_t add_geometry() {
    const ShapeNode node = in_.nodes[next_node_];
    const std::size_t head = out_.nodes.size();
    const bool is_single = node.type <= NodeType::polygon;
    constexpr std::uint32_t single_to_multi = 3;
    out_.nodes.push_back({is_single ? NodeType(std::uint32_t(node.type) + single_to_multi) : node.type, 0});

    std::uint32_t parts = is_single ? add_parts() : 0;
    if (!is_single) {
      ++next_node_;
      for (std::uint32_t i = 0; i < node.size; ++i) {
        parts += node.type == NodeType::collection ? add_geometry() : add_parts();
      }
    }
    out_.nodes[head].size = parts;
    if (parts == 0 || (is_single && parts == 1)) {
      out_.nodes.erase(out_.nodes.begin() + static_cast<std::ptrdiff_t>(head));
    }
    return parts == 0 ? 0 : 1;
  }

 private:
  /// Adds the pieces of a point, line or polygon, and returns how many.
  std::uint32_t add_parts() {
    const ShapeNode node = in_.nodes[next_node_];
    const std::size_t first_point = next_point_;
    const bool is_polygon = node.type == NodeType::polygon;
    if (is_polygon) ++next_node_;
    std::vector<Vertices> lists(is_polygon ? node.size : 1);
    for (Vertices& list : lists) list = read_vertices();

    const Box box = bounds(in_.points.subspan(first_point, next_point_ - first_point));
    if (!meets(box, window_)) return 0;
    const bool is_whole = contains(window_, box);
    if (is_polygon) {
      const std::vector<Polygon> pieces =
          is_whole ? std::vector<Polygon>{lists} : clip_polygon(lists, window_);
      for (const Polygon& piece : pieces) {
        out_.nodes.push_back({NodeType::polygon, static_cast<std::uint32_t>(piece.size())});
        for (const Vertices& ring : piece) write(NodeType::ring, ring);
      }
      return static_cast<std::uint32_t>(pieces.size());
    }
    if (!is_whole) lists = clip_line(lists.front(), window_);
    for (const Vertices& piece : lists) write(node.type, piece);
    return static_cast<std::uint32_t>(lists.size());
  }

  Vertices read_vertices() {
    Vertices vertices(in_.nodes[next_node_++].size);
    for (Vertex& vertex : vertices) {
      vertex = {in_.points[next_point_], in_.z.empty() ? 0 : in_.z[next_point_]};
      ++next_point_;
    }
    return vertices;
  }

  void write(NodeType type, const Vertices& vertices) {
    out_.nodes.push_back({type, static_cast<std::uint32_t>(vertices.size())});
    for (const Vertex& vertex : vertices) {
      out_.points.push_back({vertex.x, vertex.y});
      if (!in_.z.empty()) out_.z.push_back(vertex.z);
    }
  }

  const ShapeView& in_;
  const Box& window_;
  Shape& out_;
  std::size_t next_node_ = 0;
  std::size_t next_point_ = 0;
};

}  // namespace

void clip(const ShapeView& shape, const Box& window, Shape& out) {
  out.clear();
  if (shape.points.empty()) return;
  if (contains(window, bounds(shape.points))) {
    out.nodes.assign(shape.nodes.begin(), shape.nodes.end());
    out.points.assign(shape.points.begin(), shape.points.end());
    out.z.assign(shape.z.begin(), shape.z.end());
  } else {
    ShapeClipper(shape, window, out).add_geometry();
  }
}

}  // namespace mullion::detail
