// The features, or their segments, that are nearest to a point. An area is at no distance from a point in it.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "engine/features/feature_segments.hpp"
#include "engine/nearest/globe_ruler.hpp"

namespace mullion::detail {

struct NearPlace {
  SegmentPlace id;  ///< For a whole feature, `vertex` is 0.
  double distance;
};

struct NearestFeatures {
  Point point;
  std::size_t k;  ///< At least 1.
  double max_distance;
  bool by_segment;
  std::optional<Ellipsoid> globe;            ///< Set for degrees, and distances in metres.
  std::function<bool(std::uint32_t)> keeps;  ///< Whether a feature takes part.
};

/// The nearest first, and equally near ones in source order. `extent` bounds the features.
std::vector<NearPlace> find_nearest(const FeatureIndex& index, const Box& extent,
                                    const NearestFeatures& query);

}  // namespace mullion::detail
