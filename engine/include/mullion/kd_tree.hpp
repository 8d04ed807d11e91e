// Points in any dimension, in linear space: windows, matches, nearest neighbours, insert and erase.
//
//   mullion::KdTree tree(3);
//   const std::uint32_t id = tree.insert({1.0, 2.0, 3.0});
//   tree.nearest({1.0, 2.0, 5.0});  // {id, 2.0}
//   tree.erase(id);
//
// A window costs O(n^(1-1/d) + k). For thin windows, counts and sums on fixed points a RangeTree is quicker.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "mullion/coordinates.hpp"
#include "mullion/error.hpp"
#include "mullion/neighbour.hpp"

namespace mullion {

/// Stays balanced whatever the order of the updates. Points may repeat, and each has an id of its own.
///
/// Many threads may query at once while none updates. A query is refused with a UsageError if it has the
/// wrong number of coordinates, one that isn't finite, or a `min` above its `max`. Windows are closed. A
/// vector that takes results has its contents replaced.
class KdTree {
 public:
  /// `coordinates` are those of the first points, one point after another; their ids are their positions.
  /// They are copied, and the tree is built in parallel. Throws UsageError for a dimension outside 1 to 1,024
  /// or that doesn't divide the coordinates, and InputError for NaN or infinity, or beyond 2^32 - 1 points.
  explicit KdTree(std::size_t dimension, std::span<const double> coordinates = {});

  /// A copy is independent. A tree that was moved from may only be assigned to or destroyed.
  KdTree(const KdTree& other);
  KdTree& operator=(const KdTree& other);
  KdTree(KdTree&& other) noexcept;
  KdTree& operator=(KdTree&& other) noexcept;
  ~KdTree();

  /// Returns the point's id: one that was erased, or else the next from 0. O(log² n), amortised. Throws
  /// InputError for NaN or infinity.
  std::uint32_t insert(Coordinates point);

  /// Returns whether there was such a point. O(log² n), amortised.
  bool erase(std::uint32_t id);

  [[nodiscard]] bool contains(std::uint32_t id) const;

  /// The points in the window from the corner `min` to the corner `max`, in no particular order.
  void query(Coordinates min, Coordinates max, std::vector<std::uint32_t>& ids) const;

  /// Their number, without listing them.
  [[nodiscard]] std::size_t count(Coordinates min, Coordinates max) const;

  /// The points that equal `point`.
  void exact_match(Coordinates point, std::vector<std::uint32_t>& ids) const;

  /// The points that have the coordinates given; std::nullopt stands for any.
  void partial_match(const std::vector<std::optional<double>>& pattern,
                     std::vector<std::uint32_t>& ids) const;

  /// The nearest point, unless the tree is empty. Distances are rounded, by about `dimension()` units in the
  /// last place at most, and of points that are then equally near any may be chosen.
  [[nodiscard]] std::optional<Neighbour> nearest(Coordinates point) const;

  /// The `k` nearest, or all if there are fewer, the nearest first.
  void nearest(Coordinates point, std::size_t k, std::vector<Neighbour>& neighbours) const;

  [[nodiscard]] std::size_t dimension() const;
  [[nodiscard]] std::size_t size() const;

  /// The memory that the tree holds, its points included.
  [[nodiscard]] std::size_t memory_bytes() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace mullion
