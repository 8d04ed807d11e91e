#include "io/source/polygon_clip.hpp"

#include "engine/features/shape_match.hpp"
#include "io/gdal/gdal_module.hpp"

namespace mullion::detail {
namespace {

void copy(const ShapeView& shape, Shape& out) {
  out.nodes.assign(shape.nodes.begin(), shape.nodes.end());
  out.points.assign(shape.points.begin(), shape.points.end());
  out.z.assign(shape.z.begin(), shape.z.end());
}

}  // namespace

void clip_to_polygon(const ShapeView& shape, const PreparedPolygon& window, Shape& out) {
  if (shape_matches(shape, {}, window, Match::inside)) return copy(shape, out);
  out = gdal().intersection(shape, window.shape().view(), /*is_nonzero=*/false);
}

void clip_outline_to_polygon(const ShapeView& shape, const PreparedPolygon& window, Shape& out) {
  if (window.ring_matches(shape.points, Match::inside)) return copy(shape, out);
  out = gdal().intersection(shape, window.shape().view(), /*is_nonzero=*/true);
}

}  // namespace mullion::detail
