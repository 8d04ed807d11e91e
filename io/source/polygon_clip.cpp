#include "io/source/polygon_clip.hpp"

#include "engine/features/shape_match.hpp"
#include "io/gdal/gdal_module.hpp"

namespace mullion::detail {

void clip_to_polygon(const ShapeView& shape, const PreparedPolygon& window, Shape& out) {
  if (!shape_matches(shape, {}, window, Match::inside)) {
    out = gdal().intersection(shape, window.shape().view());
    return;
  }
  out.nodes.assign(shape.nodes.begin(), shape.nodes.end());
  out.points.assign(shape.points.begin(), shape.points.end());
  out.z.assign(shape.z.begin(), shape.z.end());
}

}  // namespace mullion::detail
