#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/algorithms/covered_by.hpp>
#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/algorithms/equals.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>
#include <numeric>

#include "apps/bench/peers.hpp"
#include "apps/bench/update_race.hpp"

namespace mullion::bench {
namespace {

namespace bg = boost::geometry;
using BoostBox = bg::model::box<bg::model::point<double, 2, bg::cs::cartesian>>;
using Value = std::pair<BoostBox, std::uint32_t>;

BoostBox to_boost(const Box& box) { return {{box.min.x, box.min.y}, {box.max.x, box.max.y}}; }

Value value_of(std::span<const Segment> segments, std::uint32_t id) {
  return {to_boost(detail::bounds(segments[id])), id};
}

template <class Rule>
struct BoostTree {
  explicit BoostTree(std::span<const Segment> segments) {
    std::vector<Value> values;
    values.reserve(segments.size());
    for (std::uint32_t id = 0; id < segments.size(); ++id) values.push_back(value_of(segments, id));
    tree = {values.begin(), values.end()};
  }

  bg::index::rtree<Value, Rule> tree;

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

template <class Rule>
Outcome play_boost(const Script& script) {
  const auto boost = std::make_shared<BoostTree<Rule>>(script.segments.first(script.preloaded));
  const Contender exact = with_exact_test("Boost", boost, script.segments);
  std::vector<std::uint32_t> ids;
  return play(
      script, [&](std::uint32_t id) { boost->tree.insert(value_of(script.segments, id)); },
      [&](std::uint32_t id) { boost->tree.remove(value_of(script.segments, id)); },
      [&](const Box& window) {
        exact.query(window, ids);
        return std::accumulate(ids.begin(), ids.end(), std::uint64_t{0});
      });
}

}  // namespace

Contender boost_rtree(std::span<const Segment> segments) {
  return with_exact_test("Boost", std::make_shared<BoostTree<bg::index::rstar<16>>>(segments), segments);
}

std::vector<Outcome> play_boost_rtrees(const Script& script) {
  return {play_boost<bg::index::linear<16>>(script), play_boost<bg::index::quadratic<16>>(script),
          play_boost<bg::index::rstar<16>>(script)};
}

}  // namespace mullion::bench
