// The k nearest points seen so far, shared by the trees of one search.
//
// There are two kinds with one interface. Distances are squared until `finish`, and ids are passed by address
// and read only then, which spares most candidates a cache miss. A block is `block_size` points, a column an
// axis, with NaN where there is none.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "engine/geometry/box.hpp"
#include "mullion/neighbour.hpp"

namespace mullion::detail {

inline constexpr std::size_t block_size = 16;

/// The point's coordinates lie `stride` apart.
template <class Real>
Real squared_distance(std::span<const double> target, const double* point, std::size_t stride) {
  Real square = 0;
  for (std::size_t axis = 0; axis < target.size(); ++axis) {
    const Real gap = Real{point[axis * stride]} - target[axis];
    square += gap * gap;
  }
  return square;
}

/// For a small k: a sorted array, which a vector kernel fills without branching on the distances.
struct Shortlist {
  using Real = double;
  static constexpr std::size_t capacity = 256;
  /// The places before the first, and the most that the kernel touches beyond the last.
  static constexpr std::size_t margin = 8;

  Shortlist(std::span<const double> point, std::size_t wanted) : target(point), k(wanted) {
    squares[margin - 1] = -infinity;
    std::fill_n(&squares[margin], k + margin, infinity);
    std::fill_n(&ids[margin - 1], k + margin + 1, 0);
  }

  /// As a number, which can move through vector lanes.
  static std::uint64_t address_of(const std::uint32_t* id) { return std::bit_cast<std::uint64_t>(id); }

  /// Only a squared distance below this is of interest.
  [[nodiscard]] double limit() const { return squares[margin + k - 1]; }

  void offer_block(const double* block, const std::uint32_t* block_ids);

  /// `square` is below the limit.
  void add(double square, const std::uint32_t* id) {
    std::size_t at = margin + k - 1;
    for (; squares[at - 1] > square; --at) {
      squares[at] = squares[at - 1];
      ids[at] = ids[at - 1];
    }
    squares[at] = square;
    ids[at] = address_of(id);
  }

  /// Writes the k points, the nearest first.
  void finish(std::span<Neighbour> found) const {
    for (std::size_t i = 0; i < k; ++i)
      found[i] = {*std::bit_cast<const std::uint32_t*>(ids[margin + i]), std::sqrt(squares[margin + i])};
  }

  std::span<const double> target;
  std::size_t k;
  alignas(64) std::array<double, capacity + 2 * margin> squares;
  alignas(64) std::array<std::uint64_t, capacity + 2 * margin> ids;
};

/// For any k, and for a wider type where squares don't fit a double: a heap.
template <class RealType>
class NearestHeap {
 public:
  using Real = RealType;

  NearestHeap(std::span<const double> point, std::size_t k)
      : target(point), heap_(k, {std::numeric_limits<Real>::infinity(), nullptr}) {}

  [[nodiscard]] Real limit() const { return heap_.front().first; }

  void offer_block(const double* block, const std::uint32_t* block_ids) {
    for (std::size_t i = 0; i < block_size; ++i) {
      const auto square = squared_distance<Real>(target, block + i, block_size);
      if (square < limit()) add(square, block_ids + i);
    }
  }

  void add(Real square, const std::uint32_t* id) {
    std::pop_heap(heap_.begin(), heap_.end(), is_nearer);
    heap_.back() = {square, id};
    std::push_heap(heap_.begin(), heap_.end(), is_nearer);
  }

  void finish(std::span<Neighbour> found) {
    std::sort(heap_.begin(), heap_.end(), is_nearer);
    for (std::size_t i = 0; i < heap_.size(); ++i)
      found[i] = {*heap_[i].second, static_cast<double>(std::sqrt(heap_[i].first))};
  }

  std::span<const double> target;

 private:
  static constexpr auto is_nearer = [](const auto& a, const auto& b) { return a.first < b.first; };

  std::vector<std::pair<Real, const std::uint32_t*>> heap_;
};

}  // namespace mullion::detail
