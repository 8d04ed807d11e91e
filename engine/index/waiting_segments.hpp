// The newest segments of a dynamic index, with their boxes as columns of floats that the compiler scans in
// vectors.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "engine/geometry/segment.hpp"
#include "engine/lists/float_frame.hpp"
#include "engine/trees/forest.hpp"

namespace mullion::detail {

class WaitingSegments : public ForestRows<Segment> {
 public:
  static constexpr std::size_t capacity = 1024;

  void add(std::span<const Segment> row, std::uint32_t id) {
    // Floats are densest around zero, and the others are likely to be near the first.
    if (ids.empty()) frame_ = {{row.front().a.x}, {row.front().a.y}};
    ForestRows::add(row, id);
    write_box(size() - 1);
  }

  void remove(std::size_t i) {
    ForestRows::remove(i);
    if (i < size()) write_box(i);
  }

  /// Calls `found(id)` for each segment that meets the window.
  template <class Found>
  void scan(const Box& window, Found found) const {
    const FloatBox probe = frame_(window);
    for (std::size_t first = 0; first < size(); first += group) {
      std::array<int, group> may_meet;
      int any = 0;
      for (std::size_t i = 0; i < group; ++i) {
        const std::size_t at = first + i;
        may_meet[i] =
            -static_cast<int>(min_x_[at] <= probe.max_x) & -static_cast<int>(probe.min_x <= max_x_[at]) &
            -static_cast<int>(min_y_[at] <= probe.max_y) & -static_cast<int>(probe.min_y <= max_y_[at]);
        any |= may_meet[i];
      }
      if (any == 0) continue;
      for (std::size_t at = first; at < std::min(first + group, size()); ++at) {
        if (may_meet[at - first] != 0 && meets(values[at], window)) found(ids[at]);
      }
    }
  }

 private:
  static constexpr std::size_t group = 32;
  using Column = std::array<float, capacity>;

  void write_box(std::size_t i) {
    const FloatBox box = frame_(bounds(values[i]));
    min_x_[i] = box.min_x;
    min_y_[i] = box.min_y;
    max_x_[i] = box.max_x;
    max_y_[i] = box.max_y;
  }

  FloatFrame frame_;
  Column min_x_{};
  Column min_y_{};
  Column max_x_{};
  Column max_y_{};
};

}  // namespace mullion::detail
