// Features as tiles see them: on a plane that repeats from west to east, each with a record that is opaque
// here, and with an index.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/features/feature_index.hpp"
#include "engine/geometry/box_moves.hpp"

namespace mullion::detail {

/// A feature that meets the copy of a window that lies some turns to the east.
struct TileHit {
  std::uint32_t feature;
  std::int32_t turns;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the 0 in a default comparison for a pointer.
  friend auto operator<=>(const TileHit&, const TileHit&) = default;
};

/// Consecutive features, which one thread collects.
struct FeatureRun {
  Shape shapes;
  std::vector<FeatureStart> ends;
  std::string records;
  std::vector<std::size_t> record_ends;

  /// Makes a feature of what was appended to `shapes` and `records` since the last call.
  void close() {
    ends.push_back({shapes.nodes.size(), shapes.points.size()});
    record_ends.push_back(records.size());
  }
};

class TileFeatures {
 public:
  /// `turn` is the width of the world.
  TileFeatures(std::vector<FeatureRun> runs, double turn);

  /// In order.
  [[nodiscard]] std::vector<TileHit> find(const Box& window) const;

  [[nodiscard]] ShapeView shape(std::uint32_t feature) const { return index_.shapes().at(feature); }
  [[nodiscard]] const Box& bounds(std::uint32_t feature) const { return summaries_[feature].bounds; }
  [[nodiscard]] std::string_view record(std::uint32_t feature) const { return summaries_[feature].record; }
  [[nodiscard]] bool has_points(std::uint32_t feature) const { return summaries_[feature].has_points; }
  [[nodiscard]] const RunBounds& runs() const { return index_.runs(); }

 private:
  /// One cache line a feature.
  struct alignas(64) Summary {
    Box bounds;
    std::string_view record;
    bool has_points;
  };

  FeatureIndex gather(std::vector<FeatureRun>& runs);

  double turn_;
  Box extent_ = empty_box;
  std::vector<Summary> summaries_;
  std::vector<std::string> record_bytes_;

  FeatureIndex index_;
};

/// Calls `visit(copies)` for each feature among the hits, with all that it has.
template <class Visit>
void for_each_feature(std::span<const TileHit> hits, Visit visit) {
  for (std::size_t first = 0, last = 0; first < hits.size(); first = last) {
    while (last < hits.size() && hits[last].feature == hits[first].feature) ++last;
    visit(hits.subspan(first, last - first));
  }
}

}  // namespace mullion::detail
