// The vector kernels: each compares the 16 lanes of a node or block with the window.
//
// A lane is a sure hit, a sure miss, or left open. Comparisons with NaN are false, and every kernel is
// written so that overflow therefore leaves a lane open. docs/method.md derives the two error bounds.

// Highway includes this file once for each target.
#if defined(MULLION_KERNELS_FILTERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MULLION_KERNELS_FILTERS_INL
#undef MULLION_KERNELS_FILTERS_INL
#else
#define MULLION_KERNELS_FILTERS_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "engine/lists/query.hpp"

HWY_BEFORE_NAMESPACE();
namespace mullion::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::CappedTag<float, lanes>;
using Floats = hn::Vec<FloatTag>;
using Mask = hn::Mask<FloatTag>;

/// A bit a lane. `sure` is a subset of `maybe`.
struct Verdict {
  std::uint32_t maybe;
  std::uint32_t sure;
};

HWY_INLINE Floats all(float value) { return hn::Set(FloatTag(), value); }
HWY_INLINE Floats load(const std::array<float, lanes>& column, unsigned lane) {
  return hn::Load(FloatTag(), column.data() + lane);
}

HWY_INLINE std::uint32_t bits(Mask mask) {
#if HWY_TARGET == HWY_AVX2
  return _mm256_movemask_ps(mask.raw);  // The portable way below costs each filter some instructions.
#else
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(FloatTag(), mask, bytes.data());
  // Reading more than was stored would stall.
  if (hn::Lanes(FloatTag()) <= 8) return bytes[0];
  std::uint16_t both = 0;
  std::memcpy(&both, bytes.data(), sizeof both);
  return both;
#endif
}

/// An interval a lane, against one side of the window.
struct Ranges {
  Floats low;
  Floats high;

  [[nodiscard]] HWY_INLINE Mask may_meet(float min, float max) const {
    return hn::And(hn::Le(low, all(max)), hn::Ge(high, all(min)));
  }
  [[nodiscard]] HWY_INLINE Mask surely_meet(float min, float max) const {
    return hn::And(hn::Lt(low, all(max)), hn::Gt(high, all(min)));
  }
  [[nodiscard]] HWY_INLINE Mask surely_within(float min, float max) const {
    return hn::And(hn::Gt(low, all(min)), hn::Lt(high, all(max)));
  }
  /// The complement of `may_meet`, except that both are false for NaN.
  [[nodiscard]] HWY_INLINE Mask surely_miss(float min, float max) const {
    return hn::Or(hn::Gt(low, all(max)), hn::Lt(high, all(min)));
  }
};

HWY_INLINE Ranges ranges(const Columns& columns, unsigned lane) {
  return {load(columns.first, lane), load(columns.second, lane)};
}

HWY_INLINE Ranges sorted(const Ranges& r) { return {hn::Min(r.low, r.high), hn::Max(r.low, r.high)}; }

/// Bounds on the y of each line where the window's left edge cuts the strip.
HWY_INLINE Ranges at_left_edge(const Columns& lines, unsigned lane, const Search& search) {
  const Floats left = hn::Mul(load(lines.first, lane), all(search.left_weight));
  const Floats right = hn::Mul(load(lines.second, lane), all(search.right_weight));
  const Floats y = hn::Add(left, right);
  const Floats error = hn::MulAdd(hn::Add(hn::Abs(left), hn::Abs(right)), all(0x1p-20F), all(0x1p-39F));
  return {hn::Sub(y, error), hn::Add(y, error)};
}

HWY_INLINE Verdict band_envelopes(const Columns* node, unsigned lane, const Search& search) {
  const FloatBox& w = search.window;
  const Ranges y = ranges(node[0], lane);
  return {bits(y.may_meet(w.min_y, w.max_y)), bits(y.surely_within(w.min_y, w.max_y))};
}

HWY_INLINE Verdict trapezoid_envelopes(const Columns* node, unsigned lane, const Search& search) {
  const FloatBox& w = search.window;
  const Ranges y{at_left_edge(node[0], lane, search).low, at_left_edge(node[1], lane, search).high};
  return {bits(hn::Not(y.surely_miss(w.min_y, w.max_y))), bits(y.surely_within(w.min_y, w.max_y))};
}

HWY_INLINE Verdict heights(const Columns* block, unsigned lane, const Search& search) {
  const FloatBox& w = search.window;
  const Ranges stored = ranges(block[0], lane);
  const Ranges y = sorted(stored);
  // For a swapped pair, a segment that may leave sideways, this asks that it lie within the y-range.
  return {bits(y.may_meet(w.min_y, w.max_y)),
          bits(hn::Or(hn::And(hn::Le(stored.low, stored.high), y.surely_meet(w.min_y, w.max_y)),
                      y.surely_within(w.min_y, w.max_y)))};
}

HWY_INLINE Verdict boxes(const Columns* block, unsigned lane, const Search& search) {
  const FloatBox& w = search.window;
  const Ranges y = ranges(block[0], lane);
  const Ranges x = ranges(block[1], lane);
  return {bits(hn::And(y.may_meet(w.min_y, w.max_y), x.may_meet(w.min_x, w.max_x))),
          bits(hn::And(y.surely_meet(w.min_y, w.max_y), x.surely_meet(w.min_x, w.max_x)))};
}

/// For boxes or segments that lie within the window's y-range, which meet it if their x-range does. Each side
/// needs one column, and so one cache line.
template <Beyond beyond>
HWY_INLINE Verdict widths(const Columns* block, unsigned lane, const Search& search) {
  const FloatBox& w = search.window;
  const Ranges x = ranges(block[1], lane);
  if constexpr (beyond == Beyond::left) {
    return {bits(hn::Ge(x.high, all(w.min_x))), bits(hn::Gt(x.high, all(w.min_x)))};
  } else if constexpr (beyond == Beyond::right) {
    return {bits(hn::Le(x.low, all(w.max_x))), bits(hn::Lt(x.low, all(w.max_x)))};
  } else {
    return {bits(x.may_meet(w.min_x, w.max_x)), bits(x.surely_meet(w.min_x, w.max_x))};
  }
}

/// Whether the line through each segment meets the window, for segments whose boxes do.
struct LineTest {
  Mask surely_meets;
  Mask surely_misses;
};

HWY_INLINE LineTest test_lines(const Ranges& x_ends, const Ranges& y_ends, const FloatBox& w) {
  const float half_width = 0.5F * w.max_x - 0.5F * w.min_x;
  const float half_height = 0.5F * w.max_y - 0.5F * w.min_y;
  const Floats from_x = hn::Sub(x_ends.low, all(0.5F * w.min_x + 0.5F * w.max_x));
  const Floats from_y = hn::Sub(y_ends.low, all(0.5F * w.min_y + 0.5F * w.max_y));
  const Floats dx = hn::Sub(x_ends.high, x_ends.low);
  const Floats dy = hn::Sub(y_ends.high, y_ends.low);
  // Along the segment's normal: the window's radius, less the distance from its centre to the line.
  const Floats radius = hn::MulAdd(dx, all(half_height), hn::Mul(hn::Abs(dy), all(half_width)));
  const Floats margin = hn::Sub(radius, hn::Abs(hn::MulSub(dx, from_y, hn::Mul(dy, from_x))));

  const Floats size = hn::Add(hn::Add(dx, hn::Abs(dy)), all(half_width + half_height));
  const Floats magnitude =
      hn::Add(size, hn::Max(hn::Max(all(-w.min_x), all(w.max_x)), hn::Max(all(-w.min_y), all(w.max_y))));
  const Floats scale = hn::Mul(magnitude, hn::MulAdd(magnitude, all(0x1p-23F), size));
  const Floats error = hn::MulAdd(scale, all(20 * 0x1p-24F), all(0x1p-100F));
  return {hn::Gt(margin, error), hn::Lt(margin, hn::Neg(error))};
}

/// Goes by the boxes, which leaves the segments at a corner open.
HWY_INLINE Verdict segments(const Columns* block, unsigned lane, const Search& search) {
  const FloatBox& w = search.window;
  const Ranges y = sorted(ranges(block[0], lane));
  const Ranges x = ranges(block[1], lane);
  const Mask may_meet = hn::And(y.may_meet(w.min_y, w.max_y), x.may_meet(w.min_x, w.max_x));
  const Mask between_rows = hn::And(y.surely_within(w.min_y, w.max_y), x.surely_meet(w.min_x, w.max_x));
  const Mask between_columns = hn::And(x.surely_within(w.min_x, w.max_x), y.surely_meet(w.min_y, w.max_y));
  return {bits(may_meet), bits(hn::Or(between_rows, between_columns))};
}

/// Leaves open the segments that start above or below the window and end to its right.
HWY_INLINE Verdict anchored(const Columns* block, unsigned lane, const Search& search) {
  const FloatBox& w = search.window;
  const Ranges y_ends = ranges(block[0], lane);
  const Ranges y = sorted(y_ends);
  const Mask starts_within = Ranges{y_ends.low, y_ends.low}.surely_within(w.min_y, w.max_y);
  const Mask between_columns =
      hn::And(hn::Lt(load(block[1].second, lane), all(w.max_x)), y.surely_meet(w.min_y, w.max_y));
  return {bits(y.may_meet(w.min_y, w.max_y)), bits(hn::Or(starts_within, between_columns))};
}

/// For the segments that those two leave open.
HWY_INLINE Verdict lines(const Columns* block, unsigned lane, const Search& search) {
  const FloatBox& w = search.window;
  const Ranges y_ends = ranges(block[0], lane);
  const Ranges x = ranges(block[1], lane);
  const LineTest line = test_lines(x, y_ends, w);
  const Mask surely_meet =
      hn::And(sorted(y_ends).surely_meet(w.min_y, w.max_y), x.surely_meet(w.min_x, w.max_x));
  return {bits(hn::Not(line.surely_misses)), bits(hn::And(surely_meet, line.surely_meets))};
}

HWY_INLINE Verdict crossings(const Columns* block, unsigned lane, const Search& search) {
  const FloatBox& w = search.window;
  const Ranges y = at_left_edge(block[0], lane, search);
  return {bits(hn::Not(y.surely_miss(w.min_y, w.max_y))), bits(y.surely_within(w.min_y, w.max_y))};
}

HWY_INLINE Verdict pieces(const Columns* block, unsigned lane, const Search& search) {
  const float edge = search.window.min_x;
  const Verdict line = crossings(block, lane, search);
  const Ranges x = ranges(block[1], lane);
  return {line.maybe & bits(x.may_meet(edge, edge)), line.sure & bits(x.surely_meet(edge, edge))};
}

/// Runs a kernel over all 16 lanes, in as many vectors as the target needs.
template <Verdict (*kernel)(const Columns*, unsigned, const Search&)>
HWY_INLINE Verdict on_all_lanes(const Columns* columns, const Search& search) {
  Verdict verdict{0, 0};
  for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag())) {
    const Verdict part = kernel(columns, lane, search);
    verdict.maybe |= part.maybe << lane;
    verdict.sure |= part.sure << lane;
  }
  return verdict;
}

/// Which children may hold hits, and which lie within the window's y-range. For pieces that settles nothing.
HWY_INLINE Verdict filter_node(const Columns* node, const Search& search) {
  if (!has_trapezoids(search.format)) return on_all_lanes<band_envelopes>(node, search);
  const Verdict verdict = on_all_lanes<trapezoid_envelopes>(node, search);
  return {verdict.maybe, verdict.sure * static_cast<std::uint32_t>(search.beyond == Beyond::none)};
}

HWY_INLINE Verdict filter_block(const Columns* block, const Search& search) {
  if (search.filter == ListFilter::segments) return on_all_lanes<segments>(block, search);
  if (search.filter == ListFilter::anchored) return on_all_lanes<anchored>(block, search);
  if (search.filter == ListFilter::boxes) return on_all_lanes<boxes>(block, search);
  if (search.filter == ListFilter::heights) return on_all_lanes<heights>(block, search);
  if (search.filter == ListFilter::crossings) return on_all_lanes<crossings>(block, search);
  return on_all_lanes<pieces>(block, search);
}

/// Moves the lanes named by the bits to the front.
template <class Tag>
HWY_INLINE hn::Vec<Tag> compressed(Tag tag, hn::Vec<Tag> ids, std::uint32_t chosen) {
#if HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_SSE4
  // Highway has such a table too, but g++ copies that one to the stack at every call.
  static constexpr auto orders = [] {
    std::array<std::array<std::uint8_t, 8>, 256> table{};
    for (unsigned mask = 0; mask < table.size(); ++mask) {
      for (unsigned rest = mask, i = 0; rest != 0; rest &= rest - 1)
        table[mask][i++] = std::countr_zero(rest);
    }
    return table;
  }();
  const auto order = hn::PromoteTo(tag, hn::LoadU(hn::Rebind<std::uint8_t, Tag>(), orders[chosen].data()));
  return hn::TableLookupLanes(ids, hn::IndicesFromVec(tag, order));
#else
  const std::array<std::uint8_t, 8> bytes{static_cast<std::uint8_t>(chosen),
                                          static_cast<std::uint8_t>(chosen >> 8)};
  return hn::Compress(ids, hn::LoadMaskBits(tag, bytes.data()));
#endif
}

/// Copies the chosen ids of a block to `out`, which has room for all 16, and returns their end.
HWY_INLINE std::uint32_t* copy_chosen(const std::uint32_t* ids, std::uint32_t chosen, std::uint32_t* out) {
  const hn::RebindToUnsigned<FloatTag> tag;
  for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(tag)) {
    const std::uint32_t part = (chosen >> lane) & ((1U << hn::Lanes(tag)) - 1);
    // Compressing straight to memory is very slow on Zen 4.
    hn::StoreU(compressed(tag, hn::Load(tag, ids + lane), part), tag, out);
    out += hwy::PopCount(part);
  }
  return out;
}

}  // namespace mullion::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
