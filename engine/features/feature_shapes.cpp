#include "engine/features/feature_shapes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace mullion::detail {
namespace {

constexpr std::size_t most_items = std::numeric_limits<std::uint32_t>::max() - 1;

bool may_contain(NodeType parent, NodeType child) {
  if (parent != NodeType::collection) return child == part_type(parent);
  return child >= NodeType::point && child <= NodeType::collection;
}

/// Takes one geometry off the front of `nodes`, and returns the number of its vertices.
std::uint64_t take_geometry(std::span<const ShapeNode>& nodes, NodeType parent, int depth) {
  const ShapeNode node = checked_at(nodes, 0);
  nodes = nodes.subspan(1);
  if (!may_contain(parent, node.type) || (node.type == NodeType::point && node.size > 1) ||
      depth > max_shape_depth) {
    throw_damaged("a geometry is malformed");
  }
  if (has_vertices(node.type)) return node.size;
  const int child_depth = node.type == NodeType::collection ? depth + 1 : depth;
  std::uint64_t vertices = 0;
  for (std::uint32_t i = 0; i < node.size; ++i) vertices += take_geometry(nodes, node.type, child_depth);
  return vertices;
}

}  // namespace

FeatureShapes::FeatureShapes(Blobs blobs)
    : blobs_(std::move(blobs)),
      starts_(blobs_.starts.view().as<FeatureStart>()),
      nodes_(blobs_.nodes.view().as<ShapeNode>()),
      points_(blobs_.points.view().as<Point>()),
      z_(blobs_.z.view().as<double>()) {
  if (starts_.empty() || starts_.size() - 1 > most_items || (!z_.empty() && z_.size() != points_.size())) {
    throw_damaged("the arrays of the geometry don't agree in length");
  }
  size_ = static_cast<std::uint32_t>(starts_.size() - 1);
}

ShapeView FeatureShapes::at(std::uint32_t feature) const {
  const std::span<const Point> points = points_of(feature);
  ShapeView shape{checked_range(nodes_, starts_[feature].node, starts_[feature + 1].node), points};
  std::span<const ShapeNode> rest = shape.nodes;
  const std::uint64_t vertices = rest.empty() ? 0 : take_geometry(rest, NodeType::collection, 0);
  if (vertices != points.size() || !rest.empty()) throw_damaged("a geometry doesn't agree with its vertices");
  if (!z_.empty()) {
    const auto z = z_.subspan(starts_[feature].point, points.size());
    if (std::any_of(z.begin(), z.end(), [](double height) { return !std::isnan(height); })) shape.z = z;
  }
  return shape;
}

void FeatureShapesBuilder::add(const ShapeView& shape) {
  if (starts_.size() > most_items || shape.points.size() > most_items) {
    throw InputError("a layer has more than 4,294,967,294 features, or a feature as many vertices");
  }
  if (!shape.z.empty()) {
    all_.z.resize(all_.points.size(), no_height);
    all_.z.insert(all_.z.end(), shape.z.begin(), shape.z.end());
  }
  all_.nodes.insert(all_.nodes.end(), shape.nodes.begin(), shape.nodes.end());
  all_.points.insert(all_.points.end(), shape.points.begin(), shape.points.end());
  starts_.push_back({all_.nodes.size(), all_.points.size()});
}

FeatureShapes FeatureShapesBuilder::finish() && {
  if (!all_.z.empty()) all_.z.resize(all_.points.size(), no_height);
  return FeatureShapes({Blob(std::move(starts_)), Blob(std::move(all_.nodes)), Blob(std::move(all_.points)),
                        Blob(std::move(all_.z))});
}

std::uint32_t segment_count(const ShapeView& shape) {
  std::uint32_t count = 0;
  for_each_path(shape,
                [&](std::span<const Point> path) { count += static_cast<std::uint32_t>(path.size() - 1); });
  return count;
}

}  // namespace mullion::detail
