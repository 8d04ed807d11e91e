// The share of each pixel that each layer's shapes cover.
//
// Pixel (x, y) is the square from (x, y) to (x + 1, y + 1). It has 64 samples, a bit each, so shapes that
// overlap count once and shapes that abut leave no seam. No two samples have the same x or the same y, which
// gives the width of a wire to a 64th of a pixel. What is too fine to sample is added as a tint.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "mullion/geometry.hpp"

namespace mullion::detail {

class Coverage {
 public:
  /// All that one layer has in one pixel.
  struct Mark {
    std::uint64_t samples;
    float tint;
    std::uint32_t layer;
    int x;
    int y;
  };

  Coverage(int width, int height, std::size_t layers) : width_(width), height_(height), planes_(layers) {}

  /// Starts afresh, in the memory that it has.
  void reset(int width, int height, std::size_t layers);

  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] std::size_t layers() const { return planes_.size(); }
  [[nodiscard]] Box frame() const { return {{0, 0}, {1.0 * width_, 1.0 * height_}}; }

  /// Replaces `shares` with the layer's, row after row, from 0 to 1. False if nothing was added to it.
  bool read(std::size_t layer, std::vector<float>& shares) const;

  [[nodiscard]] std::vector<Mark> marks() const;

  // What is added may reach beyond the frame. A layer out of range is DamagedData.
  void add_box(std::size_t layer, const Box& box);
  void add_ring(std::size_t layer, std::span<const Point> ring);
  void add_tint(std::size_t layer, const Box& box, double share);
  void add_marks(std::span<const Mark> marks, int right, int up);

  /// Row after row, to be added to.
  float* tints(std::size_t layer);

 private:
  /// Each is empty until it is needed.
  struct Plane {
    std::vector<std::uint64_t> samples;
    std::vector<float> tints;
  };

  /// How often a ring winds around each sample, modulo 4.
  struct Winding {
    std::uint64_t low = 0;
    std::uint64_t high = 0;

    void operator+=(const Winding& other) {
      high ^= other.high ^ (low & other.low);
      low ^= other.low;
    }
  };

  std::uint64_t* samples(std::size_t layer);
  void add_inner_ring(std::size_t layer, std::span<const Point> ring, const Box& box);

  int width_;
  int height_;
  std::vector<Plane> planes_;
  std::vector<Winding> changes_;  ///< For one ring: how each pixel differs from the one before.
};

}  // namespace mullion::detail
