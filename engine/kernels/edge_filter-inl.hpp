// `filter_edges`: the four orientations of each segment and each edge, in doubles under one error bound.

// Highway includes this file once for each target.
#if defined(MULLION_KERNELS_EDGE_FILTER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MULLION_KERNELS_EDGE_FILTER_INL
#undef MULLION_KERNELS_EDGE_FILTER_INL
#else
#define MULLION_KERNELS_EDGE_FILTER_INL
#endif

#include <hwy/highway.h>

#include <array>

#include "engine/geometry/box.hpp"
#include "engine/polygon/edge_filter.hpp"

HWY_BEFORE_NAMESPACE();
namespace mullion::detail::HWY_NAMESPACE {

inline EdgeVerdicts filter_edges(const SegmentBatch& batch, std::span<const Segment> edges) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::CappedTag<double, 8> tag;
  using Doubles = hn::Vec<decltype(tag)>;

  // No product exceeds the area of the bounds, so this is at least the bound of `orientation`. Where a
  // product could overflow it is infinite or NaN, and no sign is sure.
  Box all = batch.bounds;
  for (const Segment& edge : edges) all = united(all, bounds(edge));
  const double bound = 4 * (all.max.x - all.min.x) * (all.max.y - all.min.y) * 0x1p-51 + 0x1p-1020;
  const Doubles above = hn::Set(tag, bound);
  const Doubles below = hn::Set(tag, -bound);

  EdgeVerdicts verdicts;
  for (std::size_t first = 0; first < batch.size; first += hn::Lanes(tag)) {
    const Doubles ax = hn::Load(tag, &batch.ax[first]);
    const Doubles ay = hn::Load(tag, &batch.ay[first]);
    const Doubles bx = hn::Load(tag, &batch.bx[first]);
    const Doubles by = hn::Load(tag, &batch.by[first]);
    const Doubles dx = hn::Sub(bx, ax);
    const Doubles dy = hn::Sub(by, ay);
    auto open = hn::FirstN(tag, 0);
    auto crossing = open;
    auto odd = open;
    for (const auto& [from, to] : edges) {
      const Doubles ex = hn::Set(tag, to.x - from.x);
      const Doubles ey = hn::Set(tag, to.y - from.y);
      const Doubles from_x = hn::Sub(hn::Set(tag, from.x), ax);
      const Doubles from_y = hn::Sub(hn::Set(tag, from.y), ay);
      const Doubles to_y = hn::Sub(hn::Set(tag, to.y), ay);
      const Doubles side_of_a = hn::MulSub(ey, from_x, hn::Mul(ex, from_y));
      const Doubles side_of_b =
          hn::MulSub(ey, hn::Sub(hn::Set(tag, from.x), bx), hn::Mul(ex, hn::Sub(hn::Set(tag, from.y), by)));
      const Doubles side_of_from = hn::MulSub(dx, from_y, hn::Mul(dy, from_x));
      const Doubles side_of_to = hn::MulSub(dx, to_y, hn::Mul(dy, hn::Sub(hn::Set(tag, to.x), ax)));
      // Both pairs of ends straddle a line if the greater low is negative and the lesser high positive.
      const Doubles low = hn::Max(hn::Min(side_of_a, side_of_b), hn::Min(side_of_from, side_of_to));
      const Doubles high = hn::Min(hn::Max(side_of_a, side_of_b), hn::Max(side_of_from, side_of_to));
      const auto crosses = hn::And(hn::Lt(low, below), hn::Gt(high, above));
      const auto misses = hn::Or(hn::Gt(low, above), hn::Lt(high, below));
      const auto rises = hn::Le(from_y, hn::Zero(tag));
      const auto passes = hn::Xor(rises, hn::Le(to_y, hn::Zero(tag)));
      const auto is_level = hn::AndNot(hn::Gt(hn::Abs(side_of_a), above), passes);
      open = hn::Or(open, hn::Or(hn::Not(hn::Or(crosses, misses)), is_level));
      crossing = hn::Or(crossing, crosses);
      odd = hn::Xor(odd, hn::And(passes, hn::Xor(rises, hn::Lt(side_of_a, hn::Zero(tag)))));
    }
    std::array<std::array<std::uint8_t, 8>, 3> bytes{};
    hn::StoreMaskBits(tag, open, bytes[0].data());
    hn::StoreMaskBits(tag, crossing, bytes[1].data());
    hn::StoreMaskBits(tag, odd, bytes[2].data());
    verdicts.open |= std::uint64_t{bytes[0][0]} << first;
    verdicts.crossing |= std::uint64_t{bytes[1][0]} << first;
    verdicts.odd |= std::uint64_t{bytes[2][0]} << first;
  }
  return verdicts;
}

}  // namespace mullion::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
