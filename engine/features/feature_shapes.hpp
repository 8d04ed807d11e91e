// The geometries of many features in four flat arrays, the same in memory as in a saved index.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/geometry/shape.hpp"
#include "engine/storage/blob.hpp"

namespace mullion::detail {

/// Where a feature begins. It ends where the next one does.
struct FeatureStart {
  std::uint64_t node;
  std::uint64_t point;
};

class FeatureShapes {
 public:
  struct Blobs {
    Blob starts;  ///< One FeatureStart more than there are features.
    Blob nodes;
    Blob points;
    Blob z;  ///< Empty, or a height for each point.
  };

  FeatureShapes() = default;
  explicit FeatureShapes(Blobs blobs);

  [[nodiscard]] const Blobs& blobs() const { return blobs_; }
  [[nodiscard]] std::uint32_t size() const { return size_; }
  [[nodiscard]] std::span<const FeatureStart> starts() const { return starts_; }

  /// Those of all features. A ShapeView from this class points into them.
  [[nodiscard]] std::span<const Point> points() const { return points_; }

  [[nodiscard]] std::span<const Point> points_of(std::uint32_t feature) const {
    const auto ends = checked_range(starts_, feature, std::uint64_t{feature} + 2);
    return checked_range(points_, ends[0].point, ends[1].point);
  }

  /// Throws DamagedData unless the feature's nodes form one geometry that uses up its points.
  [[nodiscard]] ShapeView at(std::uint32_t feature) const;

 private:
  Blobs blobs_;
  std::uint32_t size_ = 0;
  std::span<const FeatureStart> starts_;
  std::span<const ShapeNode> nodes_;
  std::span<const Point> points_;
  std::span<const double> z_;
};

class FeatureShapesBuilder {
 public:
  void reserve_points(std::size_t count) { all_.points.reserve(count); }

  /// Throws InputError past 2^32 - 2 features, or as many vertices in one.
  void add(const ShapeView& shape);

  [[nodiscard]] FeatureShapes finish() &&;

 private:
  std::vector<FeatureStart> starts_ = {{0, 0}};
  Shape all_;
};

/// The pairs of consecutive vertices in a shape's lines and rings.
std::uint32_t segment_count(const ShapeView& shape);

/// Calls `visit(vertices)` for each point, line and ring until it returns true, and says whether it did.
template <class Visit>
bool any_path(const ShapeView& shape, Visit visit) {
  std::size_t first = 0;
  for (const ShapeNode& node : shape.nodes) {
    if (!has_vertices(node.type) || node.size == 0) continue;
    if (visit(shape.points.subspan(first, node.size))) return true;
    first += node.size;
  }
  return false;
}

template <class Visit>
void for_each_path(const ShapeView& shape, Visit visit) {
  any_path(shape, [&](std::span<const Point> path) {
    visit(path);
    return false;
  });
}

}  // namespace mullion::detail
