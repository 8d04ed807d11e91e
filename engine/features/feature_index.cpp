#include "engine/features/feature_index.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <utility>

#include "engine/features/shape_match.hpp"
#include "engine/index/shape_index.hpp"
#include "engine/parallel/tasks.hpp"
#include "engine/polygon/polygon_query.hpp"

namespace mullion::detail {
namespace {

/// Whether a feature whose box meets the window is surely a hit. A connected one passes through every height
/// of its box, and so can't avoid a window that is at least as wide; likewise turned by a right angle.
bool box_settles(const Box& box, bool is_connected, const Box& window, Match match) {
  if (match == Match::overlaps) {
    return window.min.x < box.min.x && box.max.x < window.max.x && window.min.y < box.min.y &&
           box.max.y < window.max.y;
  }
  // Counted rather than branched on, since the outcome can't be predicted.
  const int within_x = int{window.min.x <= box.min.x} & int{box.max.x <= window.max.x};
  const int within_y = int{window.min.y <= box.min.y} & int{box.max.y <= window.max.y};
  return within_x + within_y + (int{is_connected} & int{match == Match::touches}) >= 2;
}

}  // namespace

FeatureIndex::Form FeatureIndex::form_of(const ShapeView& shape) {
  const bool is_one_piece = !shape.points.empty() && has_vertices(shape.nodes.back().type) &&
                            shape.nodes.back().size == shape.points.size();
  if (!is_one_piece) return Form::general;
  return shape.nodes.back().type == NodeType::ring ? Form::area : Form::path;
}

FeatureTrees FeatureIndex::build(const FeatureShapes& shapes) {
  std::vector<Box> boxes(shapes.size());
  std::vector<Form> forms(shapes.size());
  for_each_stretch(shapes.size(), [&](std::size_t begin, std::size_t end) {
    for (auto feature = static_cast<std::uint32_t>(begin); feature < end; ++feature) {
      const ShapeView shape = shapes.at(feature);
      boxes[feature] = bounds(shape.points);
      forms[feature] = form_of(shape);
    }
  });
  return {BoxIndex::build(boxes), RunBounds::build(shapes.points()), Blob(std::move(forms))};
}

FeatureIndex::FeatureIndex(FeatureShapes shapes, std::optional<FeatureTrees> trees)
    : shapes_(std::move(shapes)), trees_(std::move(trees)) {
  if (!trees_) return;
  runs_ = RunBounds(trees_->runs.view(), shapes_.points());
  boxes_ = BoxIndex(trees_->boxes.view()).shapes();
  forms_ = trees_->forms.view().as<Form>();
  if (boxes_.size() != shapes_.size() || forms_.size() != shapes_.size()) {
    throw_damaged("the trees are of another number of features");
  }
}

template <class Window>
void FeatureIndex::scan(const Window& window, Match match, std::vector<std::uint32_t>& ids) const {
  for (std::uint32_t feature = 0; feature < shapes_.size(); ++feature) {
    if (shape_matches(shapes_.at(feature), runs_, window, match)) ids.push_back(feature);
  }
}

void FeatureIndex::query(const PreparedPolygon& window, Match match, std::vector<std::uint32_t>& ids) const {
  if (!trees_) return scan(window, match, ids);
  const BoxIndex boxes(trees_->boxes.view());
  const auto query_cell = [&](const CoveringCell& cell, std::vector<std::uint32_t>& found) {
    cell.cover == Cover::whole ? query(cell.box, Match::touches, found) : boxes.query(cell.box, found);
  };
  const auto keep = [&](std::span<std::uint32_t> doubts) {
    const auto is_miss = [&](std::uint32_t feature) {
      const Cover cover = window.cover_of(checked_at(boxes_, feature));
      return cover == Cover::part ? !shape_matches(shapes_.at(feature), runs_, window, match)
                                  : cover == Cover::none;
    };
    return static_cast<std::size_t>(std::remove_if(doubts.begin(), doubts.end(), is_miss) - doubts.begin());
  };
  query_polygon(window, match,
                {shapes_.size(), [&](const Box& box) { return boxes.count(box); }, query_cell, keep}, ids);
}

void FeatureIndex::query(const Box& window, Match match, std::vector<std::uint32_t>& ids) const {
  if (!trees_) return scan(window, match, ids);
  const std::size_t start = ids.size();
  BoxIndex(trees_->boxes.view()).query(window, ids);
  const std::span<std::uint32_t> candidates = std::span(ids).subspan(start);
  constexpr std::size_t corners_pay_from = 512;
  const bool by_corners = match == Match::touches && candidates.size() >= corners_pay_from;
  const std::size_t sure = by_corners ? put_sure_ones_first(candidates, window) : 0;
  ids.resize(start + sure + keep_hits(candidates.subspan(sure), window, match));
}

// By the rule of `box_settles`, a connected feature can only miss if its box holds a corner of the window.
// Finding those few costs less than a cache miss for the box of each candidate.
std::size_t FeatureIndex::put_sure_ones_first(std::span<std::uint32_t> candidates, const Box& window) const {
  std::bitset<4096> at_corner;  // By the low bits of a position, so a few others are doubted too.
  ReceiverOf marker([&](std::span<const std::uint32_t> features) {
    for (const std::uint32_t feature : features) at_corner[feature % at_corner.size()] = true;
    return true;
  });
  for (const double x : {window.min.x, window.max.x}) {
    for (const double y : {window.min.y, window.max.y})
      BoxIndex(trees_->boxes.view()).search({{x, y}, {x, y}}, &marker);
  }
  std::size_t sure = 0;
  for (std::uint32_t& candidate : candidates) {
    const int is_sure =
        int{checked_at(forms_, candidate) != Form::general} & int{!at_corner[candidate % at_corner.size()]};
    std::swap(candidate, candidates[sure]);
    sure += is_sure;
  }
  return sure;
}

std::size_t FeatureIndex::count(const Box& window, Match match) const {
  thread_local std::vector<std::uint32_t> ids;
  ids.clear();
  query(window, match, ids);
  return ids.size();
}

// Each step fetches for a whole batch what the next one reads, so that the cache misses overlap.
std::size_t FeatureIndex::keep_hits(std::span<std::uint32_t> candidates, const Box& window,
                                    Match match) const {
  constexpr std::size_t batch_size = 128;
  std::array<std::uint32_t, batch_size> doubts;
  std::size_t hits = 0;
  for (std::size_t first = 0; first < candidates.size(); first += batch_size) {
    const auto batch = candidates.subspan(first, std::min(batch_size, candidates.size() - first));
    for (const std::uint32_t feature : batch) __builtin_prefetch(&checked_at(boxes_, feature));
    std::size_t doubt_count = 0;
    for (const std::uint32_t feature : batch) {
      const bool is_settled = box_settles(boxes_[feature], forms_[feature] != Form::general, window, match);
      candidates[hits] = doubts[doubt_count] = feature;
      hits += is_settled ? 1 : 0;
      doubt_count += is_settled ? 0 : 1;
    }
    if (match == Match::inside) continue;
    const std::span<const std::uint32_t> open(doubts.data(), doubt_count);
    for (const std::uint32_t feature : open) __builtin_prefetch(&shapes_.starts()[feature]);
    for (const std::uint32_t feature : open) {
      if (is_hit(feature, window, match)) candidates[hits++] = feature;
    }
  }
  return hits;
}

bool FeatureIndex::is_hit(std::uint32_t feature, const Box& window, Match match) const {
  if (forms_[feature] == Form::path) return path_matches(shapes_.points_of(feature), runs_, window, match);
  return shape_matches(shapes_.at(feature), runs_, window, match);
}

}  // namespace mullion::detail
