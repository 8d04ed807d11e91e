#include <fmt/core.h>
#include <geos/geom/GeometryFactory.h>
#include <geos/geom/Polygon.h>
#include <geos/index/strtree/TemplateSTRtree.h>
#include <geos/io/WKTReader.h>
#include <geos/operation/predicate/RectangleIntersects.h>

#include <algorithm>
#include <memory>

#include "apps/bench/race.hpp"
#include "apps/bench/races.hpp"
#include "engine/features/feature_index.hpp"
#include "io/library/open.hpp"
#include "io/text/shape_text.hpp"

namespace mullion::bench {
namespace {

using detail::FeatureIndex;
using detail::FeatureShapes;
using geos::geom::Envelope;

FeatureShapes load_features(const std::vector<std::string>& files) {
  detail::Reporter quiet;
  const auto source = detail::open_source(files, {}, quiet);
  const auto everything = source->select({.expected_windows = 1});
  detail::FeatureShapesBuilder builder;
  everything->visit(everything->extent(), [&](const detail::Hit& hit) {
    builder.add(hit.shape);
    return true;
  });
  return std::move(builder).finish();
}

/// GEOS's tree over whole features, and its exact test for rectangles.
class GeosFeatures {
 public:
  explicit GeosFeatures(const FeatureShapes& shapes) : tree_(10, shapes.size()) {
    const geos::io::WKTReader reader;
    for (std::uint32_t id = 0; id < shapes.size(); ++id) {
      std::string text;
      detail::append_wkt(text, shapes.at(id));
      geometries_.push_back(reader.read(text));
      tree_.insert(*geometries_.back()->getEnvelopeInternal(), id);
    }
    tree_.build();
  }

  /// With `box_first`, a feature whose box lies in the window is a hit without a look at its geometry.
  template <class Found>
  void search(const Box& box, bool box_first, Found found) {
    const Envelope window(box.min.x, box.max.x, box.min.y, box.max.y);
    const auto rectangle = geos::geom::GeometryFactory::getDefaultInstance()->toGeometry(&window);
    geos::operation::predicate::RectangleIntersects test(
        dynamic_cast<const geos::geom::Polygon&>(*rectangle));
    tree_.query(window, [&](const Envelope& bounds, const std::uint32_t& id) {
      if ((box_first && window.covers(bounds)) || test.intersects(*geometries_[id])) found(id);
    });
  }

 private:
  std::vector<std::unique_ptr<geos::geom::Geometry>> geometries_;
  geos::index::strtree::TemplateSTRtree<std::uint32_t> tree_;
};

Contender geos_contender(GeosFeatures& peer, bool box_first) {
  return {"GEOS",
          [&peer, box_first](const Box& window, std::vector<std::uint32_t>& ids) {
            ids.clear();
            peer.search(window, box_first, [&](std::uint32_t id) { ids.push_back(id); });
          },
          [&peer, box_first](const Box& window) {
            std::size_t count = 0;
            peer.search(window, box_first, [&](std::uint32_t) { ++count; });
            return count;
          }};
}

Contender mullion_contender(const FeatureIndex& index) {
  return {"Mullion",
          [&index](const Box& window, std::vector<std::uint32_t>& ids) {
            ids.clear();
            index.query(window, Match::touches, ids);
          },
          [&index](const Box& window) { return index.count(window, Match::touches); }};
}

SegmentIndex segments_of(const FeatureShapes& shapes) {
  std::vector<Segment> segments;
  for (std::uint32_t id = 0; id < shapes.size(); ++id) {
    detail::for_each_path(shapes.at(id), [&](std::span<const Point> path) {
      for (std::size_t i = 1; i < path.size(); ++i) segments.push_back({path[i - 1], path[i]});
    });
  }
  return SegmentIndex(segments);
}

}  // namespace

void race_features(const Settings& settings) {
  if (std::count(settings.workloads.begin(), settings.workloads.end(), "roads") == 0) return;
  const FeatureShapes shapes = load_features(workload_files("roads", settings.data));
  const FeatureIndex index(shapes, FeatureIndex::build(shapes));
  GeosFeatures peer(shapes);
  const std::vector<Contender> contenders{geos_contender(peer, false), geos_contender(peer, true),
                                          mullion_contender(index)};
  const SegmentIndex segments = segments_of(shapes);
  fmt::print(
      "Whole roads, in microseconds a window on one thread. The windows are those of the segment race.\n"
      "GEOS is its tree and then its rectangle test, which the next column skips for a box within the\n"
      "window. The ratio is to the faster of the two.\n\n"
      "| Window    | Features |    GEOS | Box first | Mullion |  Ratio |\n"
      "|-----------|---------:|--------:|----------:|--------:|-------:|\n");
  for (const WindowClass& kind : window_classes()) {
    WindowSupply windows(segments, kind);
    const auto [time, hits] = race(contenders, windows, kind.count_only);
    fmt::print("| {:9} | {:8.1f} | {:7.2f} | {:9.2f} | {:7.2f} | {:5.1f}× |\n", kind.name, hits, time[0],
               time[1], time[2], std::min(time[0], time[1]) / time[2]);
  }
}

}  // namespace mullion::bench
