#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <memory>

#include "apps/bench/search_race.hpp"

namespace mullion::bench {

SearchPeer boost_searches(std::span<const Segment> segments) {
  namespace bg = boost::geometry;
  using BoostPoint = bg::model::point<double, 2, bg::cs::cartesian>;
  using Ring = bg::model::ring<BoostPoint, false>;
  using Value = std::pair<bg::model::segment<BoostPoint>, std::uint32_t>;

  std::vector<Value> values;
  values.reserve(segments.size());
  for (const auto& [a, b] : segments)
    values.emplace_back(Value::first_type({a.x, a.y}, {b.x, b.y}), values.size());
  const auto tree = std::make_shared<bg::index::rtree<Value, bg::index::rstar<16>>>(values);

  const auto ring_of = [](std::span<const Point> points) {
    Ring ring;
    for (const Point& p : points) ring.emplace_back(p.x, p.y);
    return ring;
  };
  const PolygonSearch pruning = [=](std::span<const Point> points, std::vector<std::uint32_t>& ids) {
    tree->query(
        bg::index::intersects(ring_of(points)),
        boost::make_function_output_iterator([&](const Value& value) { ids.push_back(value.second); }));
  };
  const PolygonSearch by_bounds = [=](std::span<const Point> points, std::vector<std::uint32_t>& ids) {
    const Ring ring = ring_of(points);
    tree->query(bg::index::intersects(bg::return_envelope<bg::model::box<BoostPoint>>(ring)),
                boost::make_function_output_iterator([&](const Value& value) {
                  if (bg::covered_by(value.first.first, ring) || bg::intersects(value.first, ring))
                    ids.push_back(value.second);
                }));
  };
  const NearestSearch nearest = [tree](const Point& p, std::size_t k, std::vector<Segment>& found) {
    tree->query(bg::index::nearest(BoostPoint(p.x, p.y), k),
                boost::make_function_output_iterator([&](const Value& value) {
                  const auto& [a, b] = std::pair(value.first.first, value.first.second);
                  found.push_back({{bg::get<0>(a), bg::get<1>(a)}, {bg::get<0>(b), bg::get<1>(b)}});
                }));
  };
  return {{pruning, by_bounds}, nearest};
}

}  // namespace mullion::bench
