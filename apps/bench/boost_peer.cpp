#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>

#include "apps/bench/peers.hpp"

namespace mullion::bench {
namespace {

namespace bg = boost::geometry;
using BoostBox = bg::model::box<bg::model::point<double, 2, bg::cs::cartesian>>;
using Value = std::pair<BoostBox, std::uint32_t>;

BoostBox to_boost(const Box& box) { return {{box.min.x, box.min.y}, {box.max.x, box.max.y}}; }

struct BoostTree {
  bg::index::rtree<Value, bg::index::rstar<16>> tree;

  template <class Found>
  void candidates(const Box& window, Found found) const {
    tree.query(bg::index::intersects(to_boost(window)),
               boost::make_function_output_iterator([&](const Value& value) {
                 const BoostBox& box = value.first;
                 found(
                     Box{{bg::get<0, 0>(box), bg::get<0, 1>(box)}, {bg::get<1, 0>(box), bg::get<1, 1>(box)}},
                     value.second);
               }));
  }
};

}  // namespace

Contender boost_rtree(std::span<const Segment> segments) {
  std::vector<Value> values;
  values.reserve(segments.size());
  for (std::uint32_t id = 0; id < segments.size(); ++id)
    values.emplace_back(to_boost(detail::bounds(segments[id])), id);
  return with_exact_test("Boost", std::make_shared<BoostTree>(BoostTree{{values.begin(), values.end()}}),
                         segments);
}

}  // namespace mullion::bench
