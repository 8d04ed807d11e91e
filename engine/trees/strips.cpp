#include "engine/trees/strips.hpp"

#include <algorithm>

namespace mullion::detail {
namespace {

/// Enough for 32 samples a strip. Large strips get more, since those of like size have lists of like shape,
/// and a query's branches can then be predicted.
std::size_t sample_stride(std::size_t items, std::size_t strips) {
  return std::clamp<std::size_t>(items / (strips * 32), 1, 48);
}

/// Blocks would be square at 4√n items a strip; somewhat narrower ones measure best. The cap is what keeps a
/// query polylogarithmic.
std::size_t strip_count(std::size_t items) {
  const double per_strip = std::clamp(3.2 * std::sqrt(static_cast<double>(items)), 256.0, 12288.0);
  return std::max<std::size_t>(1, items / static_cast<std::size_t>(per_strip));
}

/// The finaliser of SplitMix64. A regular stride could fall in step with a regular layout.
std::uint64_t scrambled(std::uint64_t value) {
  value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
  return value ^ (value >> 31);
}

}  // namespace

AxisSample::AxisSample(std::size_t count, const std::function<Interval(std::size_t)>& interval)
    : strips_(strip_count(count)) {
  const std::size_t stride = sample_stride(count, strips_);
  for (std::size_t begin = 0; begin < count; begin += stride) {
    const std::uint64_t random = scrambled(begin + 1);
    const Interval x = interval(begin + random % std::min(stride, count - begin));
    if (x.low > x.high) continue;
    intervals_.push_back(x);
    ends_.push_back(((random >> 63) != 0 ? x.low : x.high) +
                    0.0);  // One zero, so that sorting has one result.
  }
  std::sort(ends_.begin(), ends_.end());
}

std::vector<double> AxisSample::cuts() const {
  std::vector<double> cuts;
  const auto cut_at = [&](double x) {
    if (std::isfinite(x) && (cuts.empty() || cuts.back() < x)) cuts.push_back(x);
  };
  const std::size_t step = ends_.size() / strips_;
  for (std::size_t strip = 1; strip < strips_ && step != 0; ++strip) {
    const double x = ends_[strip * ends_.size() / strips_];
    const auto [from, to] = std::equal_range(ends_.begin(), ends_.end(), x);
    cut_at(x);
    if (static_cast<std::size_t>(to - from) > step) cut_at(successor(x));
  }
  return cuts;
}

FloatAxis AxisSample::float_axis() const {
  if (ends_.empty()) return {};
  // Floats are densest around zero, so the origin is the median. Outliers affect neither it nor the scale.
  const std::size_t margin = ends_.size() / 8;
  const double spread = ends_[ends_.size() - 1 - margin] / 2 - ends_[margin] / 2;
  const int exponent = spread > 0 ? std::clamp(-std::ilogb(spread), -1000, 1000) : 0;
  return {ends_[ends_.size() / 2], std::ldexp(1.0, exponent)};
}

}  // namespace mullion::detail
