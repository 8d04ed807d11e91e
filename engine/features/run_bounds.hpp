// Bounds over runs of consecutive vertices, so that a long line or a big polygon is never scanned whole.
//
// Edge i joins points i and i + 1. The lowest level bounds each run of 16 edges, and each further level 16
// runs of the one below. Runs ignore where one feature ends and the next begins: the bounds are then a little
// loose at the ends, and no feature needs a tree of its own.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <span>

#include "engine/storage/blob.hpp"
#include "mullion/geometry.hpp"

namespace mullion::detail {

class RunBounds {
 public:
  static Blob build(std::span<const Point> points);

  /// Without bounds every run is wanted.
  RunBounds() = default;

  /// `bytes` came from `build(points)`.
  RunBounds(BlobView bytes, std::span<const Point> points);

  /// Calls `visit(vertices)`, in order, on stretches that cover every edge of `path` whose bounds are
  /// `wanted`, until it returns true, and says whether it did. `path` must lie within the points of `build`.
  template <class Wanted, class Visit>
  bool any_run(std::span<const Point> path, Wanted wanted, Visit visit) const {
    if (points_ == nullptr || path.size() < 2) return visit(path);
    const auto first = static_cast<std::size_t>(path.data() - points_);
    const std::size_t edges = path.size() - 1;
    const int level = (static_cast<int>(std::bit_width((edges - 1) >> run_bits | 1)) - 1) / run_bits;
    return search(level, first, first + edges, wanted, visit);
  }

  template <class Wanted, class Visit>
  void for_each_run(std::span<const Point> path, Wanted wanted, Visit visit) const {
    any_run(path, wanted, [&](std::span<const Point> run) {
      visit(run);
      return false;
    });
  }

 private:
  static constexpr int run_bits = 4;

  template <class Wanted, class Visit>
  bool search(int level, std::size_t first, std::size_t last, Wanted& wanted, Visit& visit) const {
    const int shift = run_bits * (level + 1);
    for (std::size_t run = first >> shift; run <= (last - 1) >> shift; ++run) {
      if (!wanted(levels_[level][run])) continue;
      const std::size_t begin = std::max(first, run << shift);
      const std::size_t end = std::min(last, (run + 1) << shift);
      if (level == 0 ? visit(std::span(points_ + begin, end - begin + 1))
                     : search(level - 1, begin, end, wanted, visit)) {
        return true;
      }
    }
    return false;
  }

  /// The place of each level in the blob. The highest has one box, and those past it are empty.
  static std::array<Slice<Box>, 16> plan_levels(std::size_t points, BlobPlan& plan);

  const Point* points_ = nullptr;
  std::array<const Box*, 16> levels_{};
};

}  // namespace mullion::detail
