// The entries of leaf blocks that may be among the k nearest to a point, measured in floats.

// Highway includes this file once for each target.
#if defined(MULLION_KERNELS_CANDIDATES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MULLION_KERNELS_CANDIDATES_INL
#undef MULLION_KERNELS_CANDIDATES_INL
#else
#define MULLION_KERNELS_CANDIDATES_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>

#include "engine/kernels/leaf_lists-inl.hpp"
#include "engine/nearest/leaf_scan.hpp"

HWY_BEFORE_NAMESPACE();
namespace mullion::detail::HWY_NAMESPACE {

/// The few least distances that each lane has seen. The k-th of these bounds the k-th of all.
class LeastDistances {
 public:
  HWY_INLINE explicit LeastDistances(std::size_t k) : k_(k), depth_(k == 1 ? 1 : 2 + k / 12) {
    for (auto& row : rows_) {
      for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag()))
        hn::Store(all(unbounded), FloatTag(), &row[lane]);
    }
  }

  HWY_INLINE void add(Floats distances, unsigned lane) {
    for (unsigned row = 0; row < depth_; ++row) {
      const Floats held = load(rows_[row], lane);
      hn::Store(hn::Min(held, distances), FloatTag(), &rows_[row][lane]);
      distances = hn::Max(held, distances);
    }
  }

  /// A little more than the k-th, by bisection on the bits of positive floats.
  [[nodiscard]] HWY_INLINE float bound() const {
    Floats least = all(unbounded);
    for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag()))
      least = hn::Min(least, load(rows_[0], lane));
    const float nearest = hn::GetLane(hn::MinOfLanes(FloatTag(), least));
    if (k_ == 1) return nearest;
    if (!(nearest < LeafScan::max_magnitude)) return unbounded;
    constexpr std::uint32_t range = 1U << 27;  // A factor of 2^16.
    auto too_small = std::bit_cast<std::uint32_t>(nearest);
    std::uint32_t step = range;
    for (int halving = 0; halving < 8; ++halving) {
      step /= 2;
      const Floats trial = all(std::bit_cast<float>(too_small + step));
      std::size_t count = 0;
      for (unsigned row = 0; row < depth_; ++row) {
        for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag()))
          count += hn::CountTrue(FloatTag(), hn::Le(load(rows_[row], lane), trial));
      }
      too_small += count < k_ ? step : 0;
    }
    const std::uint32_t enough = too_small + step;
    return enough == std::bit_cast<std::uint32_t>(nearest) + range ? unbounded : std::bit_cast<float>(enough);
  }

 private:
  alignas(blob_alignment) std::array<std::array<float, lanes>, 2 + LeafScan::max_k / 12> rows_;
  unsigned k_;
  unsigned depth_;
};

class Candidates {
 public:
  static constexpr unsigned capacity = 64;  ///< Blocks.

  Candidates(const FloatFrame& frame, const Point& point)
      : scale_(std::min(frame.x.scale, frame.y.scale)),
        x_weight_(static_cast<float>(scale_ / frame.x.scale)),
        y_weight_(static_cast<float>(scale_ / frame.y.scale)),
        x_(frame.x(point.x) * x_weight_),
        y_(frame.y(point.y) * y_weight_),
        own_error_((std::abs(x_) + std::abs(y_)) * 0x1p-20F + 0x1p-45F) {}

  /// Distances are in these units. The axes have a scale each, and the weights bring them to this one.
  [[nodiscard]] double scale() const { return scale_; }

  [[nodiscard]] unsigned size() const { return size_; }
  void keep_first(unsigned count) { size_ = count; }

  [[nodiscard]] float radius_for(double distance) const {
    return static_cast<float>(distance * scale_ * (1 + 0x1p-18));
  }

  /// Whether `choose` may want an entry of the block. It goes by their boxes, which is quicker than `add`.
  [[nodiscard]] HWY_INLINE bool may_have_one(const LeafBlock& block, float radius) const {
    const float limit = radius * (1 + 0x1p-18F) + 2 * own_error_;
    std::uint32_t near = 0;
    for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag())) {
      const Ranges x = ranges(block.at[1], lane);
      const Ranges y = sorted(ranges(block.at[0], lane));
      const Floats dx = gap(x, x_weight_, x_);
      const Floats dy = gap(y, y_weight_, y_);
      const Floats square = hn::MulAdd(dx, dx, hn::Mul(dy, dy));
      // An anchor counts as far as the corners of the square.
      const Mask is_point = hn::And(hn::Eq(x.low, x.high), hn::Eq(y.low, y.high));
      near |= bits(hn::Le(square, hn::IfThenElse(is_point, all(2 * limit * limit), all(limit * limit))));
    }
    return near != 0;
  }

  /// Keeps a bound below each entry's distance, and gives `least` one above.
  HWY_INLINE void add(const LeafBlock& block, LeastDistances& least) {
    for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag())) {
      const Ranges x = ranges(block.at[1], lane);
      const Ranges y = ranges(block.at[0], lane);
      const Floats ax = hn::MulSub(x.low, all(x_weight_), all(x_));
      const Floats ay = hn::MulSub(y.low, all(y_weight_), all(y_));
      const Floats dx = hn::Mul(hn::Sub(x.low, x.high), all(x_weight_));
      const Floats dy = hn::Mul(hn::Sub(y.low, y.high), all(y_weight_));
      const Floats square = hn::MulAdd(dx, dx, hn::Mul(dy, dy));
      const Floats along = hn::Div(hn::MulAdd(ax, dx, hn::Mul(ay, dy)), hn::Max(square, all(0x1p-100F)));
      const Floats share = hn::Min(hn::Max(along, all(0)), all(1));
      const Floats to_x = hn::NegMulAdd(share, dx, ax);
      const Floats to_y = hn::NegMulAdd(share, dy, ay);
      const Floats distance = hn::Sqrt(hn::MulAdd(to_x, to_x, hn::Mul(to_y, to_y)));
      // Rounding the ends, the point and the arithmetic each costs a few 2^-24 of the sizes that are summed
      // here.
      const Floats size = hn::Add(hn::Add(hn::Abs(ax), hn::Abs(ay)), hn::Add(hn::Abs(dx), hn::Abs(dy)));
      const Floats error = hn::MulAdd(size, all(0x1p-20F), all(own_error_));
      // A point may be the anchor of a long segment, which counts if it is anywhere in the reach's square.
      Floats at_least =
          hn::Sub(hn::IfThenElse(hn::Eq(square, all(0)), hn::Max(hn::Abs(ax), hn::Abs(ay)), distance), error);
      Floats at_most = hn::Add(distance, error);
      if (HWY_UNLIKELY(block.size != lanes)) {
        const Mask used = hn::FirstN(FloatTag(), block.size - std::min(block.size, lane));
        at_least = hn::IfThenElse(used, at_least, all(unbounded));
        at_most = hn::IfThenElse(used, at_most, all(unbounded));
      }
      hn::Store(at_least, FloatTag(), &at_least_[size_][lane]);
      least.add(at_most, lane);
    }
    ids_[size_++] = block.ids;
  }

  /// Writes the ids of the entries that may be within a finite radius, and returns their end.
  HWY_INLINE std::uint32_t* choose(float radius, std::uint32_t* out) const {
    const Floats bound = all(radius);
    // Most blocks have none, and their ids are best left in memory.
    std::array<std::uint16_t, capacity> within;
    std::uint64_t blocks = 0;
    for (unsigned i = 0; i < size_; ++i) {
      std::uint32_t chosen = 0;
      for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag()))
        chosen |= bits(hn::Le(load(at_least_[i], lane), bound)) << lane;
      within[i] = chosen;
      blocks |= std::uint64_t{chosen != 0} << i;
    }
    for (; blocks != 0; blocks &= blocks - 1) {
      const unsigned i = std::countr_zero(blocks);
      out = copy_chosen(ids_[i], within[i], out);
    }
    return out;
  }

 private:
  static HWY_INLINE Floats gap(const Ranges& r, float weight, float own) {
    return hn::Max(
        hn::Max(hn::MulSub(r.low, all(weight), all(own)), hn::NegMulAdd(r.high, all(weight), all(own))),
        all(0));
  }

  double scale_;
  float x_weight_;
  float y_weight_;
  float x_;
  float y_;
  float own_error_;  ///< What rounding the point itself may cost.
  unsigned size_ = 0;
  std::array<const std::uint32_t*, capacity> ids_;
  alignas(blob_alignment) std::array<std::array<float, lanes>, capacity> at_least_;
};

}  // namespace mullion::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
