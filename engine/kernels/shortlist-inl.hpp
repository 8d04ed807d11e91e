// The vector kernel of a search for nearest points: one block's distances, and its nearer points into the
// list.

// Highway includes this file once for each target.
#if defined(MULLION_KERNELS_SHORTLIST_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MULLION_KERNELS_SHORTLIST_INL
#undef MULLION_KERNELS_SHORTLIST_INL
#else
#define MULLION_KERNELS_SHORTLIST_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <bit>
#include <cstdint>

#include "engine/trees/nearest_points.hpp"

HWY_BEFORE_NAMESPACE();
namespace mullion::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using DoubleTag = hn::CappedTag<double, Shortlist::margin>;
using Doubles = hn::Vec<DoubleTag>;

HWY_INLINE std::uint32_t bits_of(hn::Mask<DoubleTag> mask) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(DoubleTag(), mask, bytes.data());
  return bytes[0];
}

/// From the end, each place takes its predecessor if that is further than the new point, and the new point if
/// only the place's own is.
HWY_INLINE void insert_sorted(Shortlist& list, double square, const std::uint32_t* id) {
  const DoubleTag tag;
  const hn::RebindToUnsigned<DoubleTag> id_tag;
  const Doubles new_square = hn::Set(tag, square);
  const auto new_id = hn::Set(id_tag, Shortlist::address_of(id));
  double* const squares = &list.squares[Shortlist::margin];
  std::uint64_t* const ids = &list.ids[Shortlist::margin];
  for (std::size_t at = (list.k - 1) / hn::Lanes(tag) * hn::Lanes(tag);; at -= hn::Lanes(tag)) {
    const Doubles own = hn::Load(tag, squares + at);
    const Doubles before = hn::LoadU(tag, squares + at - 1);
    const auto yields = hn::RebindMask(id_tag, hn::Gt(own, new_square));
    const auto shifts = hn::RebindMask(id_tag, hn::Gt(before, new_square));
    const auto unshifted = hn::IfThenElse(yields, new_id, hn::Load(id_tag, ids + at));
    hn::Store(hn::IfThenElse(shifts, hn::LoadU(id_tag, ids + at - 1), unshifted), id_tag, ids + at);
    hn::Store(hn::Max(before, hn::Min(own, new_square)), tag, squares + at);
    if (at == 0) return;
  }
}

inline void offer_block(Shortlist& list, const double* block, const std::uint32_t* ids) {
  const DoubleTag tag;
  const Doubles limit = hn::Set(tag, list.limit());
  alignas(64) std::array<double, block_size> squares;
  Doubles least = limit;
  std::uint32_t nearer = 0;
  for (std::size_t lane = 0; lane < block_size; lane += hn::Lanes(tag)) {
    Doubles square = hn::Zero(tag);
    for (std::size_t axis = 0; axis < list.target.size(); ++axis) {
      const Doubles gap =
          hn::Sub(hn::Load(tag, block + axis * block_size + lane), hn::Set(tag, list.target[axis]));
      square = hn::Add(square, hn::Mul(gap, gap));
    }
    hn::Store(square, tag, &squares[lane]);
    least = hn::IfThenElse(hn::Lt(square, least), square, least);
    nearer |= bits_of(hn::Lt(square, limit)) << lane;
  }
  if (nearer == 0) return;
  if (list.k == 1) {
    least = hn::MinOfLanes(tag, least);
    std::uint32_t nearest = 0;
    for (std::size_t lane = 0; lane < block_size; lane += hn::Lanes(tag))
      nearest |= bits_of(hn::Eq(hn::Load(tag, &squares[lane]), least)) << lane;
    list.squares[Shortlist::margin] = hn::GetLane(least);
    list.ids[Shortlist::margin] = Shortlist::address_of(ids + std::countr_zero(nearest));
    return;
  }
  // One that the list has since left behind lands past its end, or nowhere.
  for (; nearer != 0; nearer &= nearer - 1) {
    const int lane = std::countr_zero(nearer);
    insert_sorted(list, squares[lane], ids + lane);
  }
}

}  // namespace mullion::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
