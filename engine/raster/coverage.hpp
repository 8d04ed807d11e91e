// The share of each pixel that each layer's shapes cover, computed as areas and not from samples.
//
// Pixel (x, y) is the square from (x, y) to (x + 1, y + 1). Shares add up, so shapes that abut leave no seam
// and a thousand specks count for what they are. Overlaps count twice: a reader cuts shares off at 1.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "mullion/geometry.hpp"

namespace mullion::detail {

class Coverage {
 public:
  Coverage(int width, int height, std::size_t layers) : width_(width), height_(height), planes_(layers) {}

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] std::size_t layers() const { return planes_.size(); }
  [[nodiscard]] Box frame() const { return {{0, 0}, {1.0 * width_, 1.0 * height_}}; }

  /// Row after row. Empty until something is added to the layer.
  [[nodiscard]] std::span<const float> shares(std::size_t layer) const { return planes_[layer]; }

  /// The shares, to be added to. Throws DamagedData for a layer out of range.
  float* plane(std::size_t layer);

  /// Adds `weight` times what the shape covers. It may reach beyond the frame.
  void add_box(std::size_t layer, const Box& box, double weight = 1);
  void add_ring(std::size_t layer, std::span<const Point> ring, double weight = 1);

 private:
  void add_inner_ring(std::size_t layer, std::span<const Point> ring, const Box& box, double weight);

  int width_;
  int height_;
  std::vector<std::vector<float>> planes_;
  std::vector<float> changes_;  ///< For one ring: how each pixel differs from the one before. Else all 0.
};

}  // namespace mullion::detail
