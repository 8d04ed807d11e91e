#include "mullion/polygon_window.hpp"

#include "engine/polygon/prepared_polygon.hpp"

namespace mullion {

PolygonWindow::PolygonWindow(std::span<const Polygon> parts) {
  using detail::NodeType;
  detail::Shape shape;
  const auto add_ring = [&](const std::vector<Point>& ring) {
    const bool is_open = !ring.empty() && ring.front() != ring.back();
    shape.nodes.push_back({NodeType::ring, static_cast<std::uint32_t>(ring.size() + (is_open ? 1 : 0))});
    shape.points.insert(shape.points.end(), ring.begin(), ring.end());
    if (is_open) shape.points.push_back(ring.front());
  };
  shape.nodes.reserve(1 + 2 * parts.size());
  shape.nodes.push_back({NodeType::multi_polygon, static_cast<std::uint32_t>(parts.size())});
  for (const Polygon& part : parts) {
    shape.nodes.push_back({NodeType::polygon, static_cast<std::uint32_t>(1 + part.holes.size())});
    add_ring(part.shell);
    for (const std::vector<Point>& hole : part.holes) add_ring(hole);
  }
  prepared_ = std::make_shared<const detail::PreparedPolygon>(std::move(shape));
}

Box PolygonWindow::bounds() const { return prepared_->bounds(); }

}  // namespace mullion
