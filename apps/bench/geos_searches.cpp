#include <geos/algorithm/Distance.h>
#include <geos/geom/CoordinateArraySequence.h>
#include <geos/geom/GeometryFactory.h>
#include <geos/geom/LineString.h>
#include <geos/geom/Polygon.h>
#include <geos/geom/prep/PreparedGeometryFactory.h>
#include <geos/index/strtree/TemplateSTRtree.h>

#include <array>
#include <memory>

#include "apps/bench/search_race.hpp"

namespace mullion::bench {
namespace {

using geos::geom::Coordinate;
using geos::geom::Envelope;

std::unique_ptr<geos::geom::CoordinateSequence> sequence_of(std::span<const Point> points) {
  std::vector<Coordinate> coordinates;
  coordinates.reserve(points.size());
  for (const Point& p : points) coordinates.emplace_back(p.x, p.y);
  return std::make_unique<geos::geom::CoordinateArraySequence>(std::move(coordinates));
}

class GeosSegments {
 public:
  explicit GeosSegments(std::span<const Segment> segments) : segments_(segments), tree_(10, segments.size()) {
    for (const Segment& segment : segments) {
      lines_.push_back(factory_.createLineString(sequence_of(std::array{segment.a, segment.b})));
      tree_.insert(*lines_.back()->getEnvelopeInternal(), &segment);
    }
    tree_.build();
  }

  void in_polygon(std::span<const Point> ring, std::vector<std::uint32_t>& ids) {
    const auto polygon = factory_.createPolygon(factory_.createLinearRing(sequence_of(ring)));
    const auto prepared = geos::geom::prep::PreparedGeometryFactory::prepare(polygon.get());
    tree_.query(*polygon->getEnvelopeInternal(), [&](const Segment* segment) {
      const auto id = static_cast<std::uint32_t>(segment - segments_.data());
      if (prepared->intersects(lines_[id].get())) ids.push_back(id);
    });
  }

  const Segment& nearest(const Point& p) {
    const Segment target{p, p};
    auto distance = [&](const Segment* first, const Segment* second) {
      const Segment& s = first == &target ? *second : *first;
      return geos::algorithm::Distance::pointToSegment({p.x, p.y}, {s.a.x, s.a.y}, {s.b.x, s.b.y});
    };
    return *tree_.nearestNeighbour(Envelope(p.x, p.x, p.y, p.y), &target, distance);
  }

 private:
  const geos::geom::GeometryFactory& factory_ = *geos::geom::GeometryFactory::getDefaultInstance();
  std::span<const Segment> segments_;
  std::vector<std::unique_ptr<geos::geom::LineString>> lines_;
  geos::index::strtree::TemplateSTRtree<const Segment*> tree_;
};

}  // namespace

SearchPeer geos_searches(std::span<const Segment> segments) {
  const auto peer = std::make_shared<GeosSegments>(segments);
  return {
      {[peer](std::span<const Point> ring, std::vector<std::uint32_t>& ids) { peer->in_polygon(ring, ids); }},
      [peer](const Point& p, std::size_t /*k*/, std::vector<Segment>& found) {
        found.push_back(peer->nearest(p));
      }};
}

}  // namespace mullion::bench
