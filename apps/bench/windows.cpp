#include "apps/bench/windows.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "apps/bench/workloads.hpp"

namespace mullion::bench {

const std::vector<WindowClass>& window_classes() {
  static const std::vector<WindowClass> classes{{"k≈10", 10, 1, false},
                                                {"k≈1,000", 1000, 1, false},
                                                {"k≈100,000", 100'000, 1, false},
                                                {"thin", 1000, 1000, false},
                                                {"count", 100'000, 1, true}};
  return classes;
}

WindowSupply::WindowSupply(const SegmentIndex& index, const WindowClass& kind)
    : segments_(index.segments()), aspect_(kind.aspect) {
  constexpr std::size_t trial_size = 1000;
  double low = -30;  // Exponents of two.
  double high = 30;
  while (high - low > 0.005) {
    const double middle = std::midpoint(low, high);
    side_ = std::exp2(middle);
    random_.seed(1);
    const auto counts = index.count_batch(next(trial_size));
    (std::accumulate(counts.begin(), counts.end(), 0.0) < kind.mean_hits * trial_size ? low : high) = middle;
  }
}

std::vector<Box> WindowSupply::next(std::size_t count) {
  Point half{side_ * std::sqrt(aspect_) / 2, side_ / std::sqrt(aspect_) / 2};
  std::vector<Box> windows(count);
  for (Box& window : windows) {
    const Segment& segment = segments_[random_() % segments_.size()];
    const double t = unit_random(random_);
    const Point centre{std::lerp(segment.a.x, segment.b.x, t), std::lerp(segment.a.y, segment.b.y, t)};
    window = {{centre.x - half.x, centre.y - half.y}, {centre.x + half.x, centre.y + half.y}};
    std::swap(half.x, half.y);
  }
  return windows;
}

}  // namespace mullion::bench
