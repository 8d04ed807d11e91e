// Puts a few neighbours in order without a branch on their distances: each one's place is the count of those
// before it.

// Highway includes this file once for each target.
#if defined(MULLION_KERNELS_RANKING_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MULLION_KERNELS_RANKING_INL
#undef MULLION_KERNELS_RANKING_INL
#else
#define MULLION_KERNELS_RANKING_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <span>

#include "mullion/neighbour.hpp"

HWY_BEFORE_NAMESPACE();
namespace mullion::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

class Ranking {
 public:
  static constexpr std::size_t capacity = 48;

  /// No id comes twice.
  void add(const Neighbour& neighbour) {
    keys_[size_] =
        std::bit_cast<std::int64_t>(neighbour.distance);  // Unless negative, doubles order as their bits.
    ids_[size_++] = neighbour.id;
  }

  /// By distance, then by id.
  HWY_INLINE std::span<const Neighbour> sorted() {
    const hn::CappedTag<std::int64_t, widest> tag;
    std::fill_n(&keys_[size_], widest, std::numeric_limits<std::int64_t>::max());
    std::fill_n(&ids_[size_], widest, std::numeric_limits<std::int64_t>::max());
    for (std::size_t i = 0; i < size_; ++i) {
      std::size_t place = 0;
      for (std::size_t lane = 0; lane < size_; lane += hn::Lanes(tag)) {
        // Adding -1 for a smaller id makes an equal distance count as less.
        const auto tie = hn::VecFromMask(tag, hn::Lt(hn::Load(tag, &ids_[lane]), hn::Set(tag, ids_[i])));
        place +=
            hn::CountTrue(tag, hn::Lt(hn::Add(hn::Load(tag, &keys_[lane]), tie), hn::Set(tag, keys_[i])));
      }
      sorted_[place] = {static_cast<std::uint32_t>(ids_[i]), std::bit_cast<double>(keys_[i])};
    }
    return {sorted_.data(), size_};
  }

 private:
  static constexpr std::size_t widest = 8;

  alignas(64) std::array<std::int64_t, capacity + widest> keys_;
  alignas(64) std::array<std::int64_t, capacity + widest> ids_;
  std::array<Neighbour, capacity> sorted_;
  std::size_t size_ = 0;
};

}  // namespace mullion::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
