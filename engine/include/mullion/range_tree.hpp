// Fixed points in any dimension d: those in a window in O(log^(d-1) n + k), their number, and their weight.
//
//   const std::vector<double> points = {0, 0, 1, 2, 5, 5}, weights = {10, 20, 40};
//   const mullion::RangeTree tree(2, points, weights);
//   tree.sum({0.0, 0.0}, {3.0, 3.0});  // 30
//
// It takes O(n log^(d-1) n) space, so beyond three or four dimensions, or for updates, use a KdTree.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "mullion/coordinates.hpp"
#include "mullion/error.hpp"

namespace mullion {

/// Immutable, cheap to copy, and safe to query from many threads. An id is a point's position.
///
/// A window is closed and runs from the corner `min` to the corner `max`. It is refused with a UsageError if
/// it has the wrong number of coordinates, one that isn't finite, or a `min` above its `max`.
class RangeTree {
 public:
  /// Copies the points, which lie one after another, and a weight for each or none. Throws UsageError for a
  /// dimension outside 1 to 1,024 or sizes that don't fit each other, and InputError for NaN or infinity, or
  /// if the tree would exceed about 16 GiB.
  explicit RangeTree(std::size_t dimension, std::span<const double> coordinates = {},
                     std::span<const double> weights = {});

  /// A move is a copy too, so that no tree is ever unusable.
  RangeTree(const RangeTree&) = default;
  RangeTree& operator=(const RangeTree&) = default;
  ~RangeTree() = default;

  /// Replaces the contents of `ids` with the points in the window, in no particular order.
  void query(Coordinates min, Coordinates max, std::vector<std::uint32_t>& ids) const;

  /// Their number, without listing them.
  [[nodiscard]] std::size_t count(Coordinates min, Coordinates max) const;

  /// The sum of their weights, in O(log^d n). It is a floating-point sum of those weights alone, in an order
  /// of the tree's. Throws UsageError if the points came without weights.
  [[nodiscard]] double sum(Coordinates min, Coordinates max) const;

  [[nodiscard]] std::size_t dimension() const;
  [[nodiscard]] std::size_t size() const;

  /// The memory that the tree holds, its points included.
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace mullion
