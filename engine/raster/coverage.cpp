#include "engine/raster/coverage.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "engine/clip/cut.hpp"
#include "engine/geometry/box.hpp"
#include "engine/storage/blob.hpp"

namespace mullion::detail {
namespace {

/// A pixel has so many fine rows and fine columns. Sample i is in row i and column 27 i mod 64, which spreads
/// them evenly.
constexpr int fine = 64;
constexpr std::uint64_t all = UINT64_MAX;

constexpr std::array<std::uint64_t, fine> from_column = [] {
  std::array<std::uint64_t, fine> masks{};
  for (int i = 0; i < fine; ++i) {
    for (int column = 0; column <= i * 27 % fine; ++column) masks[column] |= std::uint64_t{1} << i;
  }
  return masks;
}();

/// The first fine row or column whose middle is beyond a place that isn't negative.
int fine_line(double pixels) { return static_cast<int>((pixels + 0.5 / fine) * fine); }

/// Calls `visit` with each row of pixels, and its samples in the fine rows from `first` up to `end`.
template <class Visit>
void for_each_row(unsigned first, unsigned end, const Visit& visit) {
  if (first >= end) return;
  std::uint64_t samples = all << first % fine;
  for (unsigned row = first / fine; row < (end - 1) / fine; ++row, samples = all) visit(row, samples);
  visit((end - 1) / fine, samples & all >> (fine - 1 - (end - 1) % fine));
}

bool has_area(const Box& box) { return box.min.x < box.max.x && box.min.y < box.max.y; }

}  // namespace

void Coverage::reset(int width, int height, std::size_t layers) {
  width_ = width;
  height_ = height;
  planes_.resize(layers);
  for (Plane& plane : planes_) {
    plane.samples.clear();
    plane.tints.clear();
  }
}

std::uint64_t* Coverage::samples(std::size_t layer) {
  std::vector<std::uint64_t>& plane = checked_at(std::span(planes_), layer).samples;
  if (plane.empty()) plane.resize(static_cast<std::size_t>(width_) * height_);
  return plane.data();
}

float* Coverage::tints(std::size_t layer) {
  std::vector<float>& plane = checked_at(std::span(planes_), layer).tints;
  if (plane.empty()) plane.resize(static_cast<std::size_t>(width_) * height_);
  return plane.data();
}

bool Coverage::read(std::size_t layer, std::vector<float>& shares) const {
  const Plane& plane = planes_[layer];
  if (plane.samples.empty() && plane.tints.empty()) return false;
  shares.assign(static_cast<std::size_t>(width_) * height_, 0);
  for (std::size_t i = 0; i < plane.samples.size(); ++i) {
    const std::uint64_t bits = plane.samples[i];
    if (bits != 0) shares[i] = bits == all ? 1 : static_cast<float>(std::popcount(bits)) / fine;
  }
  for (std::size_t i = 0; i < plane.tints.size(); ++i) {
    shares[i] = std::max(0.F, std::min(shares[i] + plane.tints[i], 1.F));
  }
  return true;
}

std::vector<Coverage::Mark> Coverage::marks() const {
  std::vector<Mark> marks;
  for (std::uint32_t layer = 0; layer < planes_.size(); ++layer) {
    const auto& [bits, shares] = planes_[layer];
    for (int i = 0; i < static_cast<int>(std::max(bits.size(), shares.size())); ++i) {
      const Mark mark{bits.empty() ? 0 : bits[i], shares.empty() ? 0 : shares[i], layer, i % width_,
                      i / width_};
      if (mark.samples != 0 || mark.tint != 0) marks.push_back(mark);
    }
  }
  return marks;
}

void Coverage::add_marks(std::span<const Mark> marks, int right, int up) {
  for (const Mark& mark : marks) {
    const int x = mark.x + right;
    const int y = mark.y + up;
    if (x < 0 || x >= width_ || y < 0 || y >= height_) continue;
    if (mark.samples != 0) samples(mark.layer)[y * width_ + x] |= mark.samples;
    if (mark.tint != 0) tints(mark.layer)[y * width_ + x] += mark.tint;
  }
}

void Coverage::add_box(std::size_t layer, const Box& box) {
  const Box part = intersection(box, frame());
  if (!has_area(part)) return;
  const unsigned first = fine_line(part.min.x);
  const unsigned end = fine_line(part.max.x);
  if (first == end) return;
  const unsigned left = first / fine;
  const unsigned right = (end - 1) / fine;
  const std::uint64_t from = from_column[first % fine];
  const std::uint64_t to = end % fine == 0 ? all : ~from_column[end % fine];
  std::uint64_t* const plane = samples(layer);
  for_each_row(fine_line(part.min.y), fine_line(part.max.y), [&](std::ptrdiff_t y, std::uint64_t rows) {
    std::uint64_t* const row = plane + y * width_;
    row[left] |= rows & from & (left == right ? to : all);
    if (left == right) return;
    for (std::size_t x = left + 1; x < right; ++x) row[x] |= rows;
    row[right] |= rows & to;
  });
}

void Coverage::add_tint(std::size_t layer, const Box& box, double share) {
  const Box part = intersection(box, frame());
  if (!has_area(part) || !std::isfinite(share)) return;
  float* const plane = tints(layer);
  const auto within = [](int pixel, double min, double max) {
    return std::min<double>(max, pixel + 1) - std::max<double>(min, pixel);
  };
  for (auto y = static_cast<int>(part.min.y); y < part.max.y; ++y) {
    for (auto x = static_cast<int>(part.min.x); x < part.max.x; ++x) {
      plane[y * width_ + x] +=
          static_cast<float>(share * within(x, part.min.x, part.max.x) * within(y, part.min.y, part.max.y));
    }
  }
}

void Coverage::add_ring(std::size_t layer, std::span<const Point> ring) {
  if (!is_finite(ring)) return;
  const Box box = bounds(ring);
  if (!has_area(intersection(box, frame()))) return;
  if (contains(frame(), box)) return add_inner_ring(layer, ring, box);
  const Ring part = cut_ring(ring, frame());
  add_inner_ring(layer, part, intersection(bounds(part), frame()));
}

void Coverage::add_inner_ring(std::size_t layer, std::span<const Point> ring, const Box& box) {
  if (!has_area(box)) return;
  const auto left = static_cast<int>(box.min.x);
  const auto bottom = static_cast<int>(box.min.y);
  const int columns = std::min(static_cast<int>(box.max.x) + 1, width_) - left;
  const int rows = std::min(static_cast<int>(box.max.y) + 1, height_) - bottom;
  const std::ptrdiff_t stride = columns + 2;
  changes_.assign(stride * rows, {});
  const auto local = [&](const Point& p) {
    return Point{std::clamp(p.x, box.min.x, box.max.x) - left,
                 std::clamp(p.y, box.min.y, box.max.y) - bottom};
  };

  Point a = local(ring.back());
  for (const Point& p : ring) {
    const Point b = local(p);
    const std::uint64_t falls = a.y > b.y ? all : 0;  // Adding 3 takes 1 away.
    const auto cross = [&](double x, std::ptrdiff_t y, std::uint64_t crossed) {
      const unsigned column = fine_line(x);
      const std::uint64_t here = crossed & from_column[column % fine];
      Winding* const change = changes_.data() + y * stride + column / fine;
      change[0] += {here, here & falls};
      change[1] += {crossed ^ here, (crossed ^ here) & falls};
    };
    const int first = fine_line(std::min(a.y, b.y));
    const int end = fine_line(std::max(a.y, b.y));
    if (a.x == b.x) {
      for_each_row(first, end, [&](std::ptrdiff_t y, std::uint64_t crossed) { cross(a.x, y, crossed); });
    } else {
      for (int line = first; line < end; ++line) {
        const double along = std::clamp(((line + 0.5) / fine - a.y) / (b.y - a.y), 0., 1.);
        cross(a.x + along * (b.x - a.x), line / fine, std::uint64_t{1} << line % fine);
      }
    }
    a = b;
  }

  std::uint64_t* row = samples(layer) + std::ptrdiff_t{bottom} * width_ + left;
  for (int y = 0; y < rows; ++y, row += width_) {
    Winding winding;
    for (int x = 0; x < columns; ++x) {
      winding += changes_[y * stride + x];
      row[x] |= winding.low | winding.high;
    }
  }
}

}  // namespace mullion::detail
