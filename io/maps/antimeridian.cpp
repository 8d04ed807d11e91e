#include "io/maps/antimeridian.hpp"

#include <utility>

namespace mullion::detail {

void join_sides(Shape& west, const Shape& east) {
  if (west.nodes.empty() || east.nodes.empty()) {
    if (west.nodes.empty()) west = east;
    return;
  }
  const NodeType west_type = multi_type(west.nodes.front().type);
  const NodeType type = west_type == multi_type(east.nodes.front().type) ? west_type : NodeType::collection;
  std::vector<ShapeNode> nodes = {{type, 0}};
  for (const Shape* side : {&std::as_const(west), &east}) {
    const bool is_unpacked = side->nodes.front().type == type;
    nodes.front().size += is_unpacked ? side->nodes.front().size : 1;
    nodes.insert(nodes.end(), side->nodes.begin() + (is_unpacked ? 1 : 0), side->nodes.end());
  }
  west.nodes = std::move(nodes);
  west.points.insert(west.points.end(), east.points.begin(), east.points.end());
  west.z.insert(west.z.end(), east.z.begin(), east.z.end());
}

}  // namespace mullion::detail
