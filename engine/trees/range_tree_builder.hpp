// Builds a range tree in two steps, like the other trees: lay it out in a plan, then fill the buffer.
//
// The subtrees under the top level are independent, and each is small enough for the cache. Each sorts its
// items by y once and deals them out, in that order, to all of its lists.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "engine/lists/float_frame.hpp"
#include "engine/storage/blob.hpp"
#include "engine/trees/range_tree.hpp"

namespace mullion::detail {

/// What a range tree holds: a box, which may be a point or an axis-parallel segment, or its diagonal.
struct RangeItem {
  enum class Shape : std::uint8_t { box, rising, falling };

  Box box;  ///< An empty one is left out.
  Shape shape;
  std::uint32_t id;
};

class RangeTreeBuilder {
 public:
  /// Called from many threads, until `fill` returns.
  using Items = std::function<RangeItem(std::size_t)>;

  /// Each level saves a wide window some lists, and costs 13 bytes an item.
  enum class Depth : std::uint8_t { shallow, deep };

  /// A tree with diagonals can't also hold boxes that have an area.
  RangeTreeBuilder(std::size_t count, Items items, std::vector<double> cuts, const FloatFrame& frame,
                   Depth depth);

  RangeTree lay_out(BlobPlan& plan);
  void fill(const BlobBuffer& buffer) const;

 private:
  class SubtreeFiller;

  /// What a stretch of the items adds to each strip and subtree.
  struct Census {
    std::vector<std::uint32_t> starting;
    std::vector<std::uint32_t> continuing;
    std::vector<std::vector<std::uint32_t>> members;
    bool has_slanted = false;
  };

  [[nodiscard]] std::size_t strips() const { return cuts_.size() + 1; }
  [[nodiscard]] unsigned subtree_bits() const { return tree_.fan_out_bits * tree_.levels; }
  [[nodiscard]] std::size_t subtrees() const { return (cuts_.size() >> subtree_bits()) + 1; }

  [[nodiscard]] Census take_census(std::size_t begin, std::size_t end) const;

  Items items_;
  std::vector<double> cuts_;
  FloatFrame frame_;
  std::vector<Census> censuses_;
  RangeTree tree_;
  std::vector<RangeTree::Leaf> leaves_;
  std::vector<List> nodes_;
};

}  // namespace mullion::detail
