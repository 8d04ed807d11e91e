// An interval tree on its own, over horizontal segments, with either middle structure.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/trees/interval_tree.hpp"

namespace mullion::detail {

template <class Ends>
class WireTree {
 public:
  /// The segments are finite and horizontal.
  explicit WireTree(std::span<const Segment> segments);

  /// Gives the receiver the segments that meet a vertical one, or else counts them.
  Tally search(double x, const Interval& y, Receiver* receiver) const;

  [[nodiscard]] std::size_t size() const { return wires_.count; }
  [[nodiscard]] std::size_t memory_bytes() const { return blob_.bytes().size(); }

 private:
  struct Wire {
    Interval x;
    double y;
  };
  class ExactJudge;

  Blob blob_;
  FloatFrame frame_;
  BasicIntervalTree<Ends> tree_;
  Slice<Wire> wires_;
};

}  // namespace mullion::detail
