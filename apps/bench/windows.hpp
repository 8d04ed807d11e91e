// The classes of window, and an endless supply of each.
#pragma once

#include <cstddef>
#include <random>
#include <span>
#include <string>
#include <vector>

#include "mullion/segment_index.hpp"

namespace mullion::bench {

struct WindowClass {
  std::string name;
  double mean_hits;
  double aspect;  ///< Long side over short side. Such windows are wide and tall in turn.
  bool count_only;
};

const std::vector<WindowClass>& window_classes();

/// Windows of one size, each centred on a random point of a random segment.
class WindowSupply {
 public:
  /// Chooses the size that gives the class's mean number of segments. The index must outlive this.
  WindowSupply(const SegmentIndex& index, const WindowClass& kind);

  /// Fresh windows, so that no run finds its answers in the cache.
  std::vector<Box> next(std::size_t count);

 private:
  std::span<const Segment> segments_;
  double aspect_;
  double side_ = 0;
  std::mt19937_64 random_;
};

}  // namespace mullion::bench
