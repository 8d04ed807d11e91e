#include "engine/layout/query.hpp"

#include <algorithm>
#include <utility>

namespace mullion::detail::layout {

LayoutQuery::LayoutQuery(const LayoutIndex& index, Criteria criteria)
    : index_(index), criteria_(std::move(criteria)) {
  const std::vector<bool>& layers = criteria_.layers;
  if (std::find(layers.begin(), layers.end(), false) == layers.end()) return;
  wanted_layers_.assign(layers.begin(), layers.end());
  totals_.resize(index.layout().cells().size());
  for (CellId cell = 0; cell < totals_.size(); ++cell) {
    for (const LayerSummary& layer : index.layers(index.cell(cell))) {
      if (wants(layer.layer)) totals_[cell] += wanted(layer.totals);
    }
  }
}

void place(const Layout& layout, const PlacedShape& shape, std::vector<Point>& ring) {
  const Transform& transform = shape.placement.transform;
  const auto [min, max] = to_box(shape.box);
  // Most shapes are rectangles, for which two corners will do.
  if (shape.shape.outline == 0 && transform.rigid && shape.shape.kind != ShapeKind::label) {
    const Point a = transform(min);
    const Point c = transform(max);
    const bool starts_along_x = (transform.linear.sin == 0) != transform.mirrors();
    ring.resize(4);
    ring[0] = a;
    ring[starts_along_x ? 1 : 3] = {c.x, a.y};
    ring[2] = c;
    ring[starts_along_x ? 3 : 1] = {a.x, c.y};
    return;
  }
  if (shape.shape.kind == ShapeKind::label) {
    ring.assign(1, transform(min));
  } else if (shape.shape.outline == 0) {
    ring.resize(4);
    ring[0] = transform(min);
    ring[1] = transform(Point{max.x, min.y});
    ring[2] = transform(max);
    ring[3] = transform(Point{min.x, max.y});
  } else {
    const std::span<const GridPoint> outline = layout.point_lists()[shape.shape.outline];
    if (outline.empty()) throw_damaged("a shape has no vertices");
    ring.resize(outline.size());
    for (std::size_t i = 0; i < ring.size(); ++i) {
      ring[i] = transform(Point{min.x + std::uint32_t(outline[i].x), min.y + std::uint32_t(outline[i].y)});
    }
  }
  if (!transform.rigid) {
    for (Point& p : ring) p = to_point(rounded(p));
  }
  if (transform.mirrors()) std::reverse(ring.begin() + 1, ring.end());
}

Tag placed_tag(const Layout& layout, const PlacedShape& shape) {
  Tag tag = layout.tag(shape.shape.tag);
  const std::span<const Step> path = shape.placement.path;
  for (std::size_t level = path.size(); level-- > 0;) {
    const TagId id = path[level].instance->tag;
    const Tag& holder = layout.tag(id);
    if (tag.net == 0) tag.net = tag.purpose == Purpose::pin ? layout.net_of_pin(id, tag.name) : holder.net;
    if (holder.purpose != Purpose::none) tag = {holder.name, tag.net, holder.purpose};
  }
  return tag;
}

}  // namespace mullion::detail::layout
