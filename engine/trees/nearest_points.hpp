// The k nearest points seen so far, shared by the trees of one search.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include "mullion/neighbour.hpp"

namespace mullion::detail {

template <class Real>
class NearestPoints {
 public:
  struct Candidate {
    Real square;              ///< Of the distance.
    const std::uint32_t* id;  ///< Read only at the end, which spares most candidates a cache miss.
  };

  /// Finds as many points as there is `room` for, which is at least one.
  NearestPoints(std::span<const double> target, std::span<Candidate> room) : target_(target), room_(room) {}

  [[nodiscard]] std::span<const double> target() const { return target_; }

  /// Only a squared distance below this is of interest.
  [[nodiscard]] Real limit() const { return limit_; }

  /// Takes those of some points that are near enough. A NaN stands for no point.
  template <std::size_t count>
  void offer(const std::array<Real, count>& squares, const std::uint32_t* ids) {
    if (room_.size() == 1) {
      // Without branches: which of a leaf's points is the nearest can't be predicted.
      Real least = limit_;
      std::size_t best = count;
      for (std::size_t i = 0; i < count; ++i) {
        best = squares[i] < least ? i : best;
        least = std::min(least, squares[i]);
      }
      if (best != count) add(least, ids + best);
      return;
    }
    for (std::size_t i = 0; i < count; ++i) {
      if (squares[i] < limit_) add(squares[i], ids + i);
    }
  }

  /// `square` is below the limit.
  void add(Real square, const std::uint32_t* id) {
    if (room_.size() > max_sorted) return add_to_heap({square, id});
    std::size_t at = size_ < room_.size() ? size_++ : size_ - 1;
    for (; at != 0 && room_[at - 1].square > square; --at) room_[at] = room_[at - 1];
    room_[at] = {square, id};
    if (size_ == room_.size()) limit_ = room_.back().square;
  }

  /// Writes the points, the nearest first.
  void finish(std::span<Neighbour> found) {
    if (room_.size() > max_sorted) std::sort(room_.begin(), room_.end(), is_nearer);
    std::transform(room_.begin(), room_.end(), found.begin(), [](const Candidate& candidate) {
      return Neighbour{*candidate.id, static_cast<double>(std::sqrt(candidate.square))};
    });
  }

  std::size_t visits = 0;

 private:
  /// A few candidates are quicker to keep in order than in a heap.
  static constexpr std::size_t max_sorted = 128;

  static constexpr auto is_nearer = [](const Candidate& a, const Candidate& b) {
    return a.square < b.square;
  };

  void add_to_heap(const Candidate& candidate) {
    if (size_ == room_.size()) std::pop_heap(room_.data(), room_.data() + size_--, is_nearer);
    room_[size_++] = candidate;
    std::push_heap(room_.data(), room_.data() + size_, is_nearer);
    if (size_ == room_.size()) limit_ = room_.front().square;
  }

  std::span<const double> target_;
  std::span<Candidate> room_;
  std::size_t size_ = 0;
  Real limit_ = std::numeric_limits<Real>::infinity();
};

}  // namespace mullion::detail
