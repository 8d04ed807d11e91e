#include "engine/features/feature_nearest.hpp"

#include <algorithm>

#include "engine/features/shape_match.hpp"
#include "engine/index/shape_index.hpp"
#include "engine/nearest/nearest_search.hpp"
#include "engine/nearest/plane_ruler.hpp"

namespace mullion::detail {
namespace {

template <class Ruler>
class Measurer {
 public:
  Measurer(const FeatureIndex& index, const Ruler& ruler, const NearestFeatures& query,
           NearestSet<NearPlace>& nearest)
      : index_(index), ruler_(ruler), query_(query), nearest_(nearest) {}

  void offer(std::uint32_t feature, const Box& box) {
    if (is_empty(box) || ruler_.at_least(box) > nearest_.bound() || !query_.keeps(feature)) return;
    const ShapeView shape = index_.shapes().at(feature);
    if (!query_.by_segment && holds_origin(shape, box)) return nearest_.offer({{feature, 0}, 0});
    std::optional<double> least;
    double bound = nearest_.bound();
    Box reach = ruler_.reach(bound);
    const auto measure = [&](const Point* first, const Segment& segment) {
      if (!meets(bounds(segment), reach)) return;
      const double distance = ruler_.to(segment);
      if (!(distance <= bound)) return;
      least = distance;
      if (query_.by_segment)
        nearest_.offer({{feature, static_cast<std::uint32_t>(first - shape.points.data())}, distance});
      bound = query_.by_segment ? nearest_.bound() : distance;
      reach = ruler_.reach(bound);
    };
    for_each_path(shape, [&](std::span<const Point> path) {
      if (path.size() == 1 && !query_.by_segment) measure(path.data(), {path[0], path[0]});
      index_.runs().for_each_run(
          path, [&](const Box& run) { return meets(run, reach); },
          [&](std::span<const Point> run) {
            for (std::size_t i = 0; i + 1 < run.size(); ++i) measure(&run[i], {run[i], run[i + 1]});
          });
    });
    if (least && !query_.by_segment) nearest_.offer({{feature, 0}, *least});
  }

 private:
  [[nodiscard]] bool holds_origin(const ShapeView& shape, const Box& box) const {
    const auto holds = [&](double shift) {
      const Point p{ruler_.origin().x + shift, ruler_.origin().y};
      return contains(box, p) && shape_matches(shape, index_.runs(), Box{p, p}, Match::touches);
    };
    return holds(0) || (query_.globe && (holds(-360) || holds(360)));
  }

  const FeatureIndex& index_;
  const Ruler& ruler_;
  const NearestFeatures& query_;
  NearestSet<NearPlace>& nearest_;
};

template <class Ruler>
std::vector<NearPlace> find_with(const Ruler& ruler, const FeatureIndex& index,
                                 const NearestFeatures& query) {
  std::vector<NearPlace> places;
  NearestSet nearest(query.k, query.max_distance, places);
  Measurer measurer(index, ruler, query, nearest);
  if (const std::optional<FeatureTrees>& stored = index.trees()) {
    const BoxIndex trees(stored->boxes.view());
    const std::span<const Box> boxes = trees.shapes();
    search_nearest(ruler, trees.extent(), boxes.size(), nearest,
                   search_in(trees, [&](std::span<const std::uint32_t> ids) {
                     for (const std::uint32_t id : ids) __builtin_prefetch(&checked_at(boxes, id));
                     for (const std::uint32_t id : ids) measurer.offer(id, boxes[id]);
                   }));
  } else {
    for (std::uint32_t id = 0; id < index.shapes().size(); ++id)
      measurer.offer(id, bounds(index.shapes().points_of(id)));
  }
  nearest.finish();
  return places;
}

}  // namespace

std::vector<NearPlace> find_nearest(const FeatureIndex& index, const Box& extent,
                                    const NearestFeatures& query) {
  if (query.globe) return find_with(GlobeRuler(query.point, *query.globe, extent), index, query);
  return find_with(PlaneRuler(query.point), index, query);
}

}  // namespace mullion::detail
