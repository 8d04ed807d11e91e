// Which segments of which features meet a window? The segment index answers where it has been built. Without
// it, the features that meet the window are searched, with the same result.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "engine/features/feature_index.hpp"

namespace mullion::detail {

/// A segment, by the position of its first vertex among those of its feature.
struct SegmentPlace {
  std::uint32_t feature;
  std::uint32_t vertex;

  friend bool operator==(const SegmentPlace&, const SegmentPlace&) = default;
  friend bool operator<(const SegmentPlace& a, const SegmentPlace& b) {
    return (std::uint64_t{a.feature} << 32 | a.vertex) < (std::uint64_t{b.feature} << 32 | b.vertex);
  }
};

struct FeatureSegmentTrees {
  Blob trees;   ///< IndexedSegments.
  Blob places;  ///< The SegmentPlace of each of its segments.
};

class FeatureSegments {
 public:
  static FeatureSegmentTrees build(const FeatureShapes& shapes);

  /// Borrows `features`.
  FeatureSegments(const FeatureIndex& features, std::optional<FeatureSegmentTrees> trees)
      : features_(features), trees_(std::move(trees)) {}

  /// Appends the segments that match, in no particular order.
  void query(const Box& window, Match match, std::vector<SegmentPlace>& places) const;
  void query(const PreparedPolygon& window, Match match, std::vector<SegmentPlace>& places) const;

  [[nodiscard]] std::size_t count(const Box& window, Match match) const;

 private:
  template <class Found>
  void search(const Box& window, Match match, Found found) const;

  const FeatureIndex& features_;
  std::optional<FeatureSegmentTrees> trees_;
};

/// Numbers a shape's segments from 0, across all its lines and rings. Ask in ascending order.
class SegmentNumbers {
 public:
  explicit SegmentNumbers(const ShapeView& shape) : rest_(shape.nodes) {}

  /// Throws DamagedData if no segment starts at that vertex.
  std::uint32_t of(std::uint32_t vertex);

 private:
  std::span<const ShapeNode> rest_;
  std::uint64_t path_end_ = 0;
  std::uint32_t paths_ = 0;
};

}  // namespace mullion::detail
