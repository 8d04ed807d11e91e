#include "engine/features/feature_segments.hpp"

#include <utility>

#include "engine/polygon/polygon_query.hpp"

namespace mullion::detail {
namespace {

/// Calls `visit(segment, place)` for the segments of a feature that lie in wanted runs.
template <class Wanted, class Visit>
void for_each_segment(const FeatureShapes& shapes, std::uint32_t feature, const RunBounds& runs,
                      Wanted wanted, Visit visit) {
  const ShapeView shape = shapes.at(feature);
  for_each_path(shape, [&](std::span<const Point> path) {
    runs.for_each_run(path, wanted, [&](std::span<const Point> run) {
      const auto first = static_cast<std::uint32_t>(run.data() - shape.points.data());
      for (std::uint32_t i = 0; i + 1 < run.size(); ++i) {
        visit(Segment{run[i], run[i + 1]}, SegmentPlace{feature, first + i});
      }
    });
  });
}

}  // namespace

FeatureSegmentTrees FeatureSegments::build(const FeatureShapes& shapes) {
  std::vector<Segment> segments;
  std::vector<SegmentPlace> places;
  segments.reserve(shapes.points().size());
  places.reserve(shapes.points().size());
  const RunBounds all_runs;
  for (std::uint32_t feature = 0; feature < shapes.size(); ++feature) {
    for_each_segment(
        shapes, feature, all_runs, [](const Box&) { return true; },
        [&](const Segment& segment, SegmentPlace place) {
          segments.push_back(segment);
          places.push_back(place);
        });
  }
  return {IndexedSegments::build(segments), Blob(std::move(places))};
}

template <class Found>
void FeatureSegments::search(const Box& window, Match match, Found found) const {
  if (trees_) {
    const IndexedSegments trees(trees_->trees.view());
    const std::span<const Segment> segments = trees.shapes();
    const auto places = trees_->places.view().as<SegmentPlace>();
    ReceiverOf receiver([&](std::span<const std::uint32_t> ids) {
      for (const std::uint32_t id : ids) {
        if (match == Match::touches || matches(checked_at(segments, id), window, match))
          found(checked_at(places, id));
      }
      return true;
    });
    trees.search(window, &receiver);
    return;
  }
  std::vector<std::uint32_t> features;
  features_.query(window, Match::touches, features);
  for (const std::uint32_t feature : features) {
    for_each_segment(
        features_.shapes(), feature, features_.runs(), [&](const Box& box) { return meets(box, window); },
        [&](const Segment& segment, SegmentPlace place) {
          if (matches(segment, window, match)) found(place);
        });
  }
}

void FeatureSegments::query(const Box& window, Match match, std::vector<SegmentPlace>& places) const {
  search(window, match, [&](SegmentPlace place) { places.push_back(place); });
}

void FeatureSegments::query(const PreparedPolygon& window, Match match,
                            std::vector<SegmentPlace>& places) const {
  std::vector<std::uint32_t> ids;
  if (trees_) {
    query_polygon(window, match, IndexedSegments(trees_->trees.view()), ids);
    for (const std::uint32_t id : ids)
      places.push_back(checked_at(trees_->places.view().as<SegmentPlace>(), id));
    return;
  }
  features_.query(window, Match::touches, ids);
  for (const std::uint32_t feature : ids) {
    for_each_segment(
        features_.shapes(), feature, features_.runs(),
        [&](const Box& box) { return window.cover_of(box) != Cover::none; },
        [&](const Segment& segment, SegmentPlace place) {
          if (window.matches(segment, match)) places.push_back(place);
        });
  }
}

std::size_t FeatureSegments::count(const Box& window, Match match) const {
  if (trees_ && match == Match::touches) return IndexedSegments(trees_->trees.view()).count(window);
  std::size_t count = 0;
  search(window, match, [&](SegmentPlace) { ++count; });
  return count;
}

std::uint32_t SegmentNumbers::of(std::uint32_t vertex) {
  for (; path_end_ <= vertex; rest_ = rest_.subspan(1)) {
    const ShapeNode node = checked_at(rest_, 0);
    if (!has_vertices(node.type) || node.size == 0) continue;
    path_end_ += node.size;
    ++paths_;
  }
  if (std::uint64_t{vertex} + 1 == path_end_) throw_damaged("a segment lies outside its feature");
  return vertex - (paths_ - 1);  // Each earlier path has one segment fewer than it has vertices.
}

}  // namespace mullion::detail
