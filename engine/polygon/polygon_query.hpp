// A polygon window answered by box windows.
//
// Its bounds are halved again and again. A cell outside the polygon is dropped, and the hits of one inside
// need no test. A cell on the outline is halved until it holds few items, and those get the exact test. So a
// long diagonal corridor costs what lies along it, and not what its bounds hold.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "engine/index/shape_index.hpp"
#include "engine/polygon/prepared_polygon.hpp"

namespace mullion::detail {

struct CoveringCell {
  Box box;
  Cover cover;  ///< `part` or `whole`.
};

/// Halving a cell costs about as much as testing half of these, one by one.
inline constexpr std::size_t most_tested_singly = 96;

/// Closed boxes that between them cover the polygon. `count` tells about how many items meet a box.
std::vector<CoveringCell> covering_cells(const PreparedPolygon& polygon,
                                         const std::function<std::size_t(const Box&)>& count,
                                         std::size_t most_tested = most_tested_singly);

/// An index of items that are numbered from 0.
struct BoxSearch {
  std::size_t size;
  std::function<std::size_t(const Box&)> count;

  /// Appends the items that meet a `whole` cell, or at least those that meet another.
  std::function<void(const CoveringCell&, std::vector<std::uint32_t>&)> query;

  /// Moves the hits to the front, and returns their number.
  std::function<std::size_t(std::span<std::uint32_t>)> keep_hits;

  std::size_t most_tested = most_tested_singly;
};

/// Appends each hit once, in a fixed order.
void query_polygon(const PreparedPolygon& polygon, Match match, const BoxSearch& index,
                   std::vector<std::uint32_t>& ids);

void query_polygon(const PreparedPolygon& polygon, Match match, const IndexedSegments& trees,
                   std::vector<std::uint32_t>& ids);

}  // namespace mullion::detail
