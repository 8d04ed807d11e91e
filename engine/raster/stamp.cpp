#include "engine/raster/stamp.hpp"

#include <algorithm>
#include <cmath>

#include "engine/geometry/box.hpp"

namespace mullion::detail {
namespace {

/// A place between two lines of the table.
struct Tap {
  std::ptrdiff_t offset;
  float beyond;
};

/// One direction of the table, laid along the pixels from `from` to `to`.
struct Axis {
  double from;
  double to;
  int size;
  std::ptrdiff_t stride;

  [[nodiscard]] Tap at(int pixel) const {
    const double place = std::clamp((pixel - from) / (to - from), 0., 1.) * size;
    const int line = std::min(static_cast<int>(place), size - 1);
    return {line * stride, static_cast<float>(place - line)};
  }
};

}  // namespace

Stamp::Stamp(const Coverage& coverage) : width_(coverage.width()), height_(coverage.height()) {
  std::vector<float> shares;
  for (std::uint32_t layer = 0; layer < coverage.layers(); ++layer) {
    if (coverage.read(layer, shares)) layers_.push_back(layer);
  }
  const std::size_t n = layers_.size();
  const std::size_t stride = (width_ + 1) * n;
  sums_.resize(stride * (height_ + 1));
  const float each = 1 / static_cast<float>(width_ * height_);
  for (std::size_t i = 0; i < n; ++i) {
    coverage.read(layers_[i], shares);
    const float* share = shares.data();
    for (std::size_t y = 1; y <= static_cast<std::size_t>(height_); ++y) {
      float in_row = 0;
      for (std::size_t at = y * stride + n + i; at < (y + 1) * stride; at += n) {
        in_row += *share++;
        sums_[at] = sums_[at - stride] + in_row * each;
      }
    }
  }
}

void Stamp::press(const Segment& diagonal, bool is_turned, Coverage& out) const {
  const Box part = intersection(bounds(diagonal), out.frame());
  if (layers_.empty() || !(part.min.x < part.max.x && part.min.y < part.max.y)) return;
  const auto n = static_cast<std::ptrdiff_t>(layers_.size());
  const auto [a, b] = diagonal;
  const std::ptrdiff_t stride = (width_ + 1) * n;
  const Axis across = is_turned ? Axis{a.x, b.x, height_, stride} : Axis{a.x, b.x, width_, n};
  const Axis up = is_turned ? Axis{a.y, b.y, width_, n} : Axis{a.y, b.y, height_, stride};
  const auto left = static_cast<int>(part.min.x);
  const auto bottom = static_cast<int>(part.min.y);
  const int columns = static_cast<int>(std::ceil(part.max.x)) - left;
  const auto top = static_cast<int>(std::ceil(part.max.y));

  struct Scratch {
    std::vector<Tap> taps;
    std::vector<float> lines;
  };
  thread_local Scratch scratch;
  auto& [taps, lines] = scratch;
  taps.resize(columns + 1);
  for (int x = 0; x <= columns; ++x) taps[x] = across.at(left + x);
  lines.resize(2 * taps.size() * n);
  float* below = lines.data();
  float* above = below + taps.size() * n;
  const auto factor = static_cast<float>((b.x - a.x) * (b.y - a.y));  // Its sign undoes a mirror.

  for (int y = bottom; y <= top; ++y, std::swap(below, above)) {
    const Tap row = up.at(y);
    float* __restrict sum = above;
    for (const Tap& column : taps) {
      const float* const near = sums_.data() + row.offset + column.offset;
      const float* const far = near + up.stride;
      for (std::ptrdiff_t i = 0; i < n; ++i) {
        const float first = near[i] + column.beyond * (near[i + across.stride] - near[i]);
        const float second = far[i] + column.beyond * (far[i + across.stride] - far[i]);
        sum[i] = first + row.beyond * (second - first);
      }
      sum += n;
    }
    if (y == bottom) continue;
    for (std::ptrdiff_t i = 0; i < n; ++i) {
      float* const shares = out.tints(layers_[i]) + std::ptrdiff_t{y - 1} * out.width() + left;
      float before = above[i] - below[i];
      for (int x = 0; x < columns; ++x) {
        const float after = above[(x + 1) * n + i] - below[(x + 1) * n + i];
        shares[x] += factor * (after - before);
        before = after;
      }
    }
  }
}

void Stamp::smear(const Box& box, double weight, Coverage& out) const {
  const std::span<const float> means = std::span(sums_).last(layers_.size());
  for (std::size_t i = 0; i < means.size(); ++i) out.add_tint(layers_[i], box, weight * means[i]);
}

}  // namespace mullion::detail
