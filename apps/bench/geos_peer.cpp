#include <geos/index/strtree/TemplateSTRtree.h>

#include "apps/bench/peers.hpp"

namespace mullion::bench {
namespace {

using geos::geom::Envelope;

Envelope to_geos(const Box& box) { return {box.min.x, box.max.x, box.min.y, box.max.y}; }

struct GeosTree {
  explicit GeosTree(std::span<const Segment> segments) : tree(10, segments.size()) {
    for (std::uint32_t id = 0; id < segments.size(); ++id)
      tree.insert(to_geos(detail::bounds(segments[id])), id);
    tree.build();
  }

  template <class Found>
  void candidates(const Box& window, Found found) {
    tree.query(to_geos(window), [&](const Envelope& box, const std::uint32_t& id) {
      found(Box{{box.getMinX(), box.getMinY()}, {box.getMaxX(), box.getMaxY()}}, id);
    });
  }

  geos::index::strtree::TemplateSTRtree<std::uint32_t> tree;
};

}  // namespace

Contender geos_strtree(std::span<const Segment> segments) {
  return with_exact_test("GEOS", std::make_shared<GeosTree>(segments), segments);
}

}  // namespace mullion::bench
