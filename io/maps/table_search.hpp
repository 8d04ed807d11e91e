// The geometric half of a map query on one table: which features or segments, in source order, each once,
// also across the antimeridian.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "engine/features/feature_segments.hpp"
#include "io/maps/map.hpp"

namespace mullion::detail {

class TableSearch {
 public:
  /// Uses whichever trees the table has.
  TableSearch(const Table& table, Match match, bool by_segment)
      : features_(table.shapes, table.trees),
        segments_(features_, table.segment_trees),
        repeats_(table.repeats),
        match_(match),
        by_segment_(by_segment) {}
  TableSearch(const TableSearch&) = delete;
  TableSearch& operator=(const TableSearch&) = delete;

  [[nodiscard]] const FeatureIndex& features() const { return features_; }

  /// For whole features, `vertex` is 0.
  [[nodiscard]] std::vector<SegmentPlace> find(const Box& window) const;
  [[nodiscard]] std::vector<SegmentPlace> find(const PreparedPolygon& window) const;

  [[nodiscard]] std::size_t count(const Box& window) const;

 private:
  [[nodiscard]] std::vector<SegmentPlace> without_repeats(std::vector<SegmentPlace> places) const;

  FeatureIndex features_;
  FeatureSegments segments_;
  Repeats repeats_;
  Match match_;
  bool by_segment_;
};

}  // namespace mullion::detail
