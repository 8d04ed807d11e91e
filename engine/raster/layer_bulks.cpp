#include "engine/raster/layer_bulks.hpp"

#include <algorithm>
#include <cmath>

namespace mullion::detail::layout {

std::vector<double> placements_under(const LayoutIndex& index, CellId top, int power) {
  const Layout& layout = index.layout();
  std::vector<double> placements(layout.cells().size());
  if (top == no_cell) return placements;
  checked_at(std::span(placements), top) = 1;
  for (CellId cell = top + 1; cell-- > 0;) {
    if (placements[cell] == 0) continue;
    for (const Instance& instance : layout.instances(cell)) {
      const double scale = std::abs(layout.transform(instance, {0, 0}).linear.magnification);
      checked_at(std::span(placements), instance.cell) +=
          placements[cell] * static_cast<double>(index.repetition(instance.repetition).copies) *
          (scale == 1 ? 1 : std::pow(scale, power));
    }
  }
  return placements;
}

LayerBulk bulk_of(const Layout& layout, const CellShape& shape) {
  const Point size = to_point(widened(shape.box.max) - widened(shape.box.min));
  if (shape.outline == 0) return {size.x * size.y, 2 * (size.x + size.y)};
  const std::span<const GridPoint> outline = layout.point_lists()[shape.outline];
  const auto at = [&](std::size_t i) {
    return Point{1.0 * std::uint32_t(outline[i].x), 1.0 * std::uint32_t(outline[i].y)};
  };
  LayerBulk bulk;
  for (std::size_t i = 0, before = outline.size() - 1; i < outline.size(); before = i++) {
    const Point a = at(before);
    const Point b = at(i);
    bulk.area += (a.x * b.y - b.x * a.y) / 2;
    bulk.perimeter += std::abs(b.x - a.x) + std::abs(b.y - a.y);
  }
  return bulk;
}

std::vector<LayerBulk> layer_bulks(const LayoutIndex& index, CellId top) {
  const Layout& layout = index.layout();
  const std::vector<double> by_length = placements_under(index, top, 1);
  const std::vector<double> by_area = placements_under(index, top, 2);
  const std::vector<double> by_count = placements_under(index, top, 0);
  std::vector<LayerBulk> bulks(layout.layer_count());
  for (CellId cell = 0; cell < by_area.size(); ++cell) {
    if (by_area[cell] == 0) continue;
    for (const CellShape& shape : layout.shapes(cell)) {
      const auto copies = static_cast<double>(index.repetition(shape.repetition).copies);
      const LayerBulk one = bulk_of(layout, shape);
      if (one.area <= 0) continue;
      LayerBulk& sum = checked_at(std::span(bulks), shape.layer);
      sum.area += one.area * copies * by_area[cell];
      sum.perimeter += one.perimeter * copies * by_length[cell];
      sum.shapes += copies * by_count[cell];
      sum.slenderness = std::max(sum.slenderness, one.perimeter * one.perimeter / (4 * one.area));
    }
  }
  return bulks;
}

}  // namespace mullion::detail::layout
