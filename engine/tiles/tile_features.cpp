#include "engine/tiles/tile_features.hpp"

#include <algorithm>
#include <cmath>

#include "engine/parallel/tasks.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {

TileFeatures::TileFeatures(std::vector<FeatureRun> runs, double turn) : turn_(turn), index_(gather(runs)) {
  for (const Summary& summary : summaries_) extent_ = united(extent_, summary.bounds);
}

FeatureIndex TileFeatures::gather(std::vector<FeatureRun>& runs) {
  std::vector<std::size_t> first_features = {0};
  std::vector<FeatureStart> firsts = {{0, 0}};
  bool has_heights = false;
  for (const FeatureRun& run : runs) {
    first_features.push_back(first_features.back() + run.ends.size());
    firsts.push_back(
        {firsts.back().node + run.shapes.nodes.size(), firsts.back().point + run.shapes.points.size()});
    has_heights = has_heights || !run.shapes.z.empty();
  }
  const std::size_t count = first_features.back();
  if (count >= UINT32_MAX) throw InputError("a tile has more than 4,294,967,294 features");

  BlobPlan plan;
  const auto starts = plan.add<FeatureStart>(count + 1);
  const auto nodes = plan.add<ShapeNode>(firsts.back().node);
  const auto points = plan.add<Point>(firsts.back().point);
  const auto heights = plan.add<double>(has_heights ? firsts.back().point : 0);
  BlobBuffer buffer(plan);
  summaries_.resize(count);
  record_bytes_.resize(runs.size());
  for_each_task(runs.size(), [&](std::size_t i) {
    FeatureRun run = std::move(runs[i]);
    if (has_heights) run.shapes.z.resize(run.shapes.points.size(), no_height);
    std::ranges::copy(run.shapes.nodes, buffer[nodes].data() + firsts[i].node);
    std::ranges::copy(run.shapes.points, buffer[points].data() + firsts[i].point);
    if (has_heights) std::ranges::copy(run.shapes.z, buffer[heights].data() + firsts[i].point);
    const std::string_view bytes = record_bytes_[i] = run.records;
    FeatureStart start{0, 0};
    for (std::size_t k = 0, byte = 0; k < run.ends.size(); start = run.ends[k], byte = run.record_ends[k++]) {
      const FeatureStart end = run.ends[k];
      const auto is_point = [](const ShapeNode& node) { return node.type == NodeType::point; };
      buffer[starts][first_features[i] + k + 1] = {firsts[i].node + end.node, firsts[i].point + end.point};
      summaries_[first_features[i] + k] = {
          detail::bounds(std::span(run.shapes.points).subspan(start.point, end.point - start.point)),
          bytes.substr(byte, run.record_ends[k] - byte),
          std::ranges::any_of(std::span(run.shapes.nodes).subspan(start.node, end.node - start.node),
                              is_point)};
    }
  });

  const Blob all = std::move(buffer).finish();
  const auto part = [&]<class T>(Slice<T> slice) {
    return all.part({slice.offset, slice.count * sizeof(T)});
  };
  const FeatureShapes shapes({part(starts), part(nodes), part(points), part(heights)});
  return {shapes, FeatureIndex::build(shapes)};
}

std::vector<TileHit> TileFeatures::find(const Box& window) const {
  std::vector<TileHit> hits;
  if (is_empty(extent_)) return hits;
  const auto west = static_cast<std::int32_t>(std::floor((extent_.min.x - window.max.x) / turn_));
  const auto east = static_cast<std::int32_t>(std::ceil((extent_.max.x - window.min.x) / turn_));
  std::vector<std::uint32_t> ids;
  for (std::int32_t turns = west; turns <= east; ++turns) {
    const Box copy = turned(window, turns * turn_);
    if (!meets(copy, extent_)) continue;
    ids.clear();
    index_.query(copy, Match::touches, ids);
    std::sort(ids.begin(), ids.end());
    const auto earlier = static_cast<std::ptrdiff_t>(hits.size());
    for (const std::uint32_t id : ids) hits.push_back({id, turns});
    std::inplace_merge(hits.begin(), hits.begin() + earlier, hits.end());
  }
  return hits;
}

}  // namespace mullion::detail
