#include "engine/raster/coverage.hpp"

#include <algorithm>
#include <cmath>

#include "engine/clip/cut.hpp"
#include "engine/geometry/box.hpp"
#include "engine/storage/blob.hpp"

namespace mullion::detail {
namespace {

bool has_area(const Box& box) { return box.min.x < box.max.x && box.min.y < box.max.y; }

/// A piece of an edge within one row covers `height` of all that lies to its right.
void add_piece(float* changes, double left, double right, double height) {
  const auto add = [&](int column, double middle, double part) {
    changes[column] += static_cast<float>(part * (column + 1 - middle));
    changes[column + 1] += static_cast<float>(part * (middle - column));
  };
  const auto first = static_cast<int>(left);
  if (right <= first + 1) return add(first, (left + right) / 2, height);
  const double slope = height / (right - left);
  for (int column = first; column < right; ++column) {
    const double from = std::max<double>(left, column);
    const double to = std::min<double>(right, column + 1);
    add(column, (from + to) / 2, slope * (to - from));
  }
}

void add_edge(float* changes, std::ptrdiff_t stride, Point a, Point b) {
  if (a.y == b.y) return;
  const double sign = a.y < b.y ? 1 : -1;
  if (a.y > b.y) std::swap(a, b);
  const double run = (b.x - a.x) / (b.y - a.y);
  const double least = std::min(a.x, b.x);
  const double most = std::max(a.x, b.x);
  double x = a.x;
  for (auto row = static_cast<int>(a.y); row < b.y; ++row) {
    const double top = std::min<double>(b.y, row + 1);
    const double next = std::max(least, std::min(most, a.x + run * (top - a.y)));
    add_piece(changes + row * stride, std::min(x, next), std::max(x, next),
              sign * (top - std::max<double>(a.y, row)));
    x = next;
  }
}

}  // namespace

float* Coverage::plane(std::size_t layer) {
  if (layer >= planes_.size()) throw_damaged("a layer is out of range");
  std::vector<float>& plane = planes_[layer];
  if (plane.empty()) plane.resize(static_cast<std::size_t>(width_) * height_);
  return plane.data();
}

void Coverage::add_box(std::size_t layer, const Box& box, double weight) {
  const Box part = intersection(box, frame());
  if (!has_area(part)) return;
  const auto left = static_cast<int>(part.min.x);
  const int right = std::min(static_cast<int>(part.max.x), width_ - 1);
  const auto left_share = static_cast<float>(std::min<double>(part.max.x, left + 1) - part.min.x);
  const auto right_share = static_cast<float>(right > left ? part.max.x - right : 0);
  auto y = static_cast<int>(part.min.y);
  for (float* row = plane(layer) + std::ptrdiff_t{y} * width_; y < part.max.y; ++y, row += width_) {
    const auto share =
        static_cast<float>(weight * (std::min<double>(part.max.y, y + 1) - std::max<double>(part.min.y, y)));
    row[left] += share * left_share;
    for (int x = left + 1; x < right; ++x) row[x] += share;
    row[right] += share * right_share;
  }
}

void Coverage::add_ring(std::size_t layer, std::span<const Point> ring, double weight) {
  if (!is_finite(ring)) return;
  const Box box = bounds(ring);
  if (!has_area(intersection(box, frame()))) return;
  if (contains(frame(), box)) return add_inner_ring(layer, ring, box, weight);
  const Ring part = cut_ring(ring, frame());
  add_inner_ring(layer, part, intersection(bounds(part), frame()), weight);
}

void Coverage::add_inner_ring(std::size_t layer, std::span<const Point> ring, const Box& box, double weight) {
  if (!has_area(box)) return;
  const auto left = static_cast<int>(box.min.x);
  const auto bottom = static_cast<int>(box.min.y);
  const int columns = std::min(static_cast<int>(box.max.x) + 1, width_) - left;
  const int rows = std::min(static_cast<int>(box.max.y) + 1, height_) - bottom;
  const std::ptrdiff_t stride = columns + 2;
  changes_.resize(std::max<std::size_t>(changes_.size(), stride * rows));
  const auto local = [&](const Point& p) {
    return Point{std::clamp(p.x, box.min.x, box.max.x) - left,
                 std::clamp(p.y, box.min.y, box.max.y) - bottom};
  };
  Point from = local(ring.back());
  for (const Point& p : ring) {
    const Point to = local(p);
    add_edge(changes_.data(), stride, from, to);
    from = to;
  }

  float* row = plane(layer) + std::ptrdiff_t{bottom} * width_ + left;
  const auto factor = static_cast<float>(weight);
  for (int y = 0; y < rows; ++y, row += width_) {
    const float* const changes = changes_.data() + y * stride;
    float winding = 0;
    for (int x = 0; x < columns; ++x) {
      winding += changes[x];
      row[x] += factor * std::abs(winding);
    }
  }
  std::fill_n(changes_.begin(), stride * rows, 0.F);
}

}  // namespace mullion::detail
