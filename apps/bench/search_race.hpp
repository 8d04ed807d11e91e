// The peers of the races for polygon windows and nearest segments. They borrow the segments.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "mullion/geometry.hpp"

namespace mullion::bench {

/// Prepares a counterclockwise ring that repeats its first vertex, and appends the segments that meet it.
using PolygonSearch = std::function<void(std::span<const Point> ring, std::vector<std::uint32_t>& ids)>;

/// Appends the k nearest segments, in any order.
using NearestSearch = std::function<void(const Point&, std::size_t k, std::vector<Segment>& found)>;

struct SearchPeer {
  std::vector<PolygonSearch> polygons;  ///< Each way that it has.
  NearestSearch nearest;
};

/// A packed R-tree of segments. A polygon either prunes the tree, or tests what its bounds hold.
SearchPeer boost_searches(std::span<const Segment> segments);

/// TemplateSTRtree, then a prepared geometry on ready-made lines. It finds only the one nearest.
SearchPeer geos_searches(std::span<const Segment> segments);

}  // namespace mullion::bench
