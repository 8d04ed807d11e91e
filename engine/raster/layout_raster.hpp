// What a layout covers, pixel by pixel, in time that follows the pixels.
//
//   const LayoutRaster raster(query);
//   Coverage coverage(256, 256, layout.layer_count());
//   raster.draw(window, coverage);
//
// Up to a few hundred shapes a pixel are sampled. A cell that is denser is drawn once, finer than needed, and
// stamped wherever it goes, and the copies of an array that share a pixel are drawn as one. Those two are
// tints, so where they overlap other shapes of their layer, both count.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "engine/layout/query.hpp"
#include "engine/raster/stamp.hpp"

namespace mullion::detail::layout {

/// It borrows the query, and is safe to use from many threads.
class LayoutRaster {
 public:
  explicit LayoutRaster(const LayoutQuery& query);

  /// Adds to `out`, whose frame shows the window, with row 0 at the least y. The window is in grid steps.
  void draw(const Box& window, Coverage& out) const;

 private:
  class Drawer;

  /// A cell, the levels to draw below it, and the stamp's pixel in grid steps as a power of two.
  using StampKey = std::array<std::uint32_t, 3>;

  [[nodiscard]] std::shared_ptr<const Stamp> stamp(const StampKey& key) const;

  const LayoutQuery& query_;
  std::vector<double> placements_;
  mutable std::mutex mutex_;
  mutable std::map<StampKey, std::shared_ptr<const Stamp>> stamps_;
  mutable std::size_t stamp_bytes_ = 0;
};

}  // namespace mullion::detail::layout
