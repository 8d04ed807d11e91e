// Windows of a fixed height through priority search trees.
//
// The points are cut into horizontal strips, none higher than a window. So a window reaches the top or
// the bottom of every strip that it meets, which are three at most, and there it is a half-strip.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/trees/priority_search_tree.hpp"

namespace mullion::detail {

class PriorityStrips {
 public:
  PriorityStrips(std::span<const Point> points, double height);

  /// Appends the points in a window of any height, and returns the number of nodes visited.
  std::size_t search(const Box& window, std::vector<std::uint32_t>& ids) const;

  [[nodiscard]] std::size_t size() const { return upright_.size(); }
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  struct Strip {
    Interval y;
    std::uint32_t first;
    std::uint32_t size;
  };

  std::vector<Strip> strips_;
  std::vector<PriorityNode> upright_;   // A tree for each strip.
  std::vector<PriorityNode> mirrored_;  // The same with y negated.
};

}  // namespace mullion::detail
