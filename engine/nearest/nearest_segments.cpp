#include "engine/nearest/nearest_segments.hpp"

#include "engine/index/index_header.hpp"
#include "engine/index/shape_index.hpp"
#include "engine/nearest/leaf_scan.hpp"

namespace mullion::detail {
namespace {

bool suits_floats(const FloatFrame& frame, const Box& box) {
  const FloatBox floats = frame(box);
  const double ratio = frame.x.scale / frame.y.scale;
  return std::max({-floats.min_x, -floats.min_y, floats.max_x, floats.max_y}) < LeafScan::max_magnitude &&
         ratio > 0x1p-40 && ratio < 0x1p40;
}

/// The long segments that enter a window from outside.
struct EnteringSegments {
  IndexedSegments trees;

  Tally search(const Box& window, Receiver* receiver) const {
    return trees.search_entering(window, receiver);
  }
};

}  // namespace

void find_nearest_segments(BlobView bytes, const Point& point, NearestSet<Neighbour>& nearest) {
  const auto& header = bytes.header<IndexHeader<Segment>>();
  const IndexedSegments trees(bytes);
  const std::span<const Segment> segments = bytes[header.shapes];
  const PlaneRuler ruler(point);
  const auto offer = [&](std::span<const std::uint32_t> ids) {
    for (const std::uint32_t id : ids) __builtin_prefetch(&segments[id]);
    for (const std::uint32_t id : ids) nearest.offer({id, ruler.to(segments[id])});
  };
  constexpr std::size_t most_entering = 1024;
  const EnteringSegments entering{trees};
  const auto search_entering = [&](const Box& reach) {
    return !header.has_long_shapes() || search_in(entering, offer)(reach, most_entering);
  };
  if (nearest.k() <= LeafScan::max_k && !header.anchors.empty() &&
      suits_floats(header.frame, united(header.extent, point)) &&
      scan_leaves(
          {bytes, header.anchors, header.frame, segments, ruler, nearest, std::cref(search_entering)})) {
    return;
  }
  search_nearest(ruler, header.extent, segments.size(), nearest, search_in(trees, offer));
}

}  // namespace mullion::detail
