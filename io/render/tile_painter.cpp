#include "io/render/tile_painter.hpp"

#include <algorithm>
#include <cmath>

#include "io/maps/wgs84.hpp"
#include "io/render/painter.hpp"
#include "io/tiles/placement.hpp"

namespace mullion::detail {

std::vector<LayerColour> layer_colours(const Source& source, const QueryOptions& options) {
  const QueryOptions layers{.layers = options.layers, .top = options.top, .expected_windows = 0};
  const std::vector<LayerInfo> chosen = source.info(layers).layers;
  const std::unique_ptr<Painter> painter = plain_painter({source, layers});
  std::vector<LayerColour> colours;
  for (const LegendEntry& entry : painter->legend()) {
    const auto is_it = [&](const LayerInfo& layer) { return layer.name == entry.name; };
    if (std::ranges::any_of(chosen, is_it)) colours.push_back({entry.name, entry.colour.text()});
  }
  return colours;
}

Box tile_world(const Box& extent) {
  if (is_empty(extent)) return {{0, 0}, {1, 1}};
  const double side = std::max(extent.max.x - extent.min.x, extent.max.y - extent.min.y);
  const double half = side > 0 ? side / 2 : 0.5;
  const Point middle{(extent.min.x + extent.max.x) / 2, (extent.min.y + extent.max.y) / 2};
  return {{middle.x - half, middle.y - half}, {middle.x + half, middle.y + half}};
}

TilePainter::TilePainter(const Source& source, const QueryOptions& options, Reporter& reporter) {
  const Box extent = source.select({.top = options.top, .expected_windows = 0})->extent();
  if (source.kind() == SourceKind::map && is_on_earth(source.crs(), extent))
    placement_ = std::make_unique<Placement>(source.crs(), extent, Plane::mercator, false, reporter);
  world_ = placement_ ? Box{{0, -1}, {1, 0}} : tile_world(extent);
  painter_ = placement_ ? map_painter({source, options}, placement_.get()) : plain_painter({source, options});
}

TilePainter::~TilePainter() = default;

std::string TilePainter::png(const TileId& tile, int size) const {
  const auto [first, last] = tile.square();
  const auto [min, max] = world_;
  const Box window{{std::lerp(min.x, max.x, first.x), std::lerp(max.y, min.y, last.y)},
                   {std::lerp(min.x, max.x, last.x), std::lerp(max.y, min.y, first.y)}};
  if (!(window.min.x < window.max.x && window.min.y < window.max.y)) return to_png(Image(size, size));
  return seamless_png(*painter_, {window, size, size});
}

}  // namespace mullion::detail
