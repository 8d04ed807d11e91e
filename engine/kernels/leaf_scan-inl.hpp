// `scan_leaves`: takes the strips outwards from the point, a few at a time so that their cache misses
// overlap. The blocks at the point's height in a few strips give a first bound, and then all within that
// bound are measured.

// Highway includes this file once for each target.
#if defined(MULLION_KERNELS_LEAF_SCAN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MULLION_KERNELS_LEAF_SCAN_INL
#undef MULLION_KERNELS_LEAF_SCAN_INL
#else
#define MULLION_KERNELS_LEAF_SCAN_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <limits>

#include "engine/kernels/leaf_lists-inl.hpp"
#include "engine/nearest/leaf_scan.hpp"
#include "engine/trees/strips.hpp"

HWY_BEFORE_NAMESPACE();
namespace mullion::detail::HWY_NAMESPACE {

/// A sample for the k nearest takes this many blocks on either side of the one at the point's height.
constexpr unsigned blocks_beside(std::size_t k) { return static_cast<unsigned>((k + 11) / lanes); }

class LeafScanner {
 public:
  explicit LeafScanner(const LeafScan& scan)
      : scan_(scan),
        cuts_(scan.blob[scan.tree.cuts]),
        leaves_(scan.blob[scan.tree.leaves]),
        scale_(std::min(scan.frame.x.scale, scan.frame.y.scale)),
        x_(scan.frame.x(scan.ruler.origin().x)),
        y_(scan.frame.y(scan.ruler.origin().y)),
        x_weight_(static_cast<float>(scale_ / scan.frame.x.scale)),
        y_weight_(static_cast<float>(scale_ / scan.frame.y.scale)),
        bound_(scan.nearest.bound()),
        lists_(scan.blob) {}

  bool run() {
    const std::uint32_t own = strip_of(cuts_, scan_.ruler.origin().x);
    std::uint32_t begin = own;  // The strips that are done.
    std::uint32_t end = own;
    bool has_left_edge = false;
    if (!find_first_bound(own)) return false;
    while (true) {
      const Box reach = scan_.ruler.reach(bound_);
      const auto is_at_left_edge = [&] { return begin == 0 || cuts_[begin - 1] <= reach.min.x; };
      lists_.clear();
      for (std::uint32_t i = 0; i < round_size; ++i) {
        if (!is_at_left_edge()) lists_.add(leaves_[--begin].starting);
        if (end < leaves_.size() && may_reach(end)) lists_.add(leaves_[end++].starting);
      }
      starting_lists_ = lists_.size();
      if (!has_left_edge && is_at_left_edge()) {
        lists_.add(leaves_[begin].continuing);
        has_left_edge = true;
      }
      if (!choose_within(scan_.frame(reach))) return false;
      if (has_left_edge && (end == leaves_.size() || !may_reach(end))) break;
    }
    const bool is_complete = scan_.search_entering(scan_.ruler.reach(bound_));
    offer_chosen();
    return is_complete;
  }

 private:
  static constexpr std::uint32_t round_size = 6;  // Strips on either side.
  static_assert(2 * round_size + 1 <= LeafLists::capacity);
  static constexpr std::size_t max_samples = 64;  // Blocks.
  static constexpr std::uint32_t max_sampled_lists = 10;
  static_assert(std::size_t{max_sampled_lists} * (1 + 2 * blocks_beside(LeafScan::max_k)) <= max_samples);

  static constexpr unsigned max_ranked = 32;
  static constexpr std::size_t most_visits = 8192;
  static constexpr float unbounded = std::numeric_limits<float>::infinity();

  using Name = LeafLists::Name;

  /// In the units of `scale_`.
  struct Measures {
    Floats distance;
    Floats
        box_distance;  ///< For an entry that is a point, and so perhaps an anchor, the greater of dx and dy.
    Floats error;
  };

  /// Bounds on the distances of a block's entries.
  struct alignas(blob_alignment) Sample {
    std::array<float, lanes> at_least;
    std::array<float, lanes> at_most;
  };
  using Samples = std::array<Sample, max_samples>;

  [[nodiscard]] bool may_reach(std::uint32_t strip) const {
    return strip == 0 || cuts_[strip - 1] <= scan_.ruler.reach(bound_).max.x;
  }

  /// Rounding the ends, the point and the arithmetic each costs a few 2^-24 of the sizes that are summed
  /// here.
  [[nodiscard]] HWY_INLINE Measures measure(const Columns* block, unsigned lane) const {
    const Floats ax = hn::Mul(hn::Sub(load(block[1].first, lane), all(x_)), all(x_weight_));
    const Floats ay = hn::Mul(hn::Sub(load(block[0].first, lane), all(y_)), all(y_weight_));
    const Floats dx =
        hn::Mul(hn::Sub(load(block[1].first, lane), load(block[1].second, lane)), all(x_weight_));
    const Floats dy =
        hn::Mul(hn::Sub(load(block[0].first, lane), load(block[0].second, lane)), all(y_weight_));
    const Floats square = hn::MulAdd(dx, dx, hn::Mul(dy, dy));
    const Floats along = hn::Div(hn::MulAdd(ax, dx, hn::Mul(ay, dy)), hn::Max(square, all(0x1p-100F)));
    const Floats share = hn::Min(hn::Max(along, all(0)), all(1));
    const Floats x = hn::NegMulAdd(share, dx, ax);
    const Floats y = hn::NegMulAdd(share, dy, ay);
    const Floats distance = hn::Sqrt(hn::MulAdd(x, x, hn::Mul(y, y)));
    const Floats size = hn::Add(hn::Add(hn::Abs(ax), hn::Abs(ay)), hn::Add(hn::Abs(dx), hn::Abs(dy)));
    const float own_size = std::abs(x_) * x_weight_ + std::abs(y_) * y_weight_;
    return {distance, hn::IfThenElse(hn::Eq(square, all(0)), hn::Max(hn::Abs(ax), hn::Abs(ay)), distance),
            hn::MulAdd(size, all(0x1p-20F), all(own_size * 0x1p-20F + 0x1p-45F))};
  }

  /// No k-th nearest is further than the k-th of a sample, which comes from the starting lists.
  HWY_INLINE void estimate_bound() {
    std::array<Name, max_samples> blocks;
    lists_.find_blocks_at(y_, blocks.data());
    for (unsigned i = 0; i < lists_.size(); ++i) lists_.prefetch(blocks[i]);
    const unsigned beside = blocks_beside(scan_.nearest.k());
    std::size_t count = starting_lists_;
    for (unsigned i = 0; i < starting_lists_ && beside != 0; ++i) {
      const Name own = blocks[i];
      const unsigned number = LeafLists::number_of(own);
      const Name last = own + std::min(beside, lists_.last_number(own) - number);
      for (Name name = own - std::min(beside, number); name <= last; ++name) {
        if (name == own) continue;
        lists_.prefetch(name);
        blocks[count++] = name;
      }
    }
    Samples samples;
    tighten(sample(std::span(blocks).first(count), samples));
    // The best of the sample are mostly the answer, and can be on their way while that is checked.
    choose_within_bound(std::span(blocks).first(count), samples);
    likely_count_ = std::exchange(chosen_count_, 0);
  }

  HWY_INLINE bool find_first_bound(std::uint32_t own) {
    for (std::size_t strip = own - std::min(own, 1U); strip <= own + 1 && strip < leaves_.size(); ++strip)
      lists_.add(leaves_[strip].starting);
    starting_lists_ = lists_.size();
    // One of these will most likely be wanted next, so their descents go along.
    lists_.add(leaves_[own].continuing);
    if (own > 0) lists_.add(leaves_[own - 1].continuing);
    estimate_bound();
    if (!(bound_ * scale_ < LeafScan::max_magnitude)) return false;
    const std::uint32_t far_left = own - std::min(own, round_size);
    const bool is_wide = (far_left > 0 && cuts_[far_left - 1] > scan_.ruler.reach(bound_).min.x) ||
                         (own + round_size < leaves_.size() && may_reach(own + round_size));
    if (is_wide) estimate_across_reach();
    return true;
  }

  /// In an empty region the nearest strips give a poor bound, so this samples some all across its reach.
  HWY_NOINLINE void estimate_across_reach() {
    for (const double offset : {0.5, 0.25}) {
      const Box reach = scan_.ruler.reach(bound_);
      const std::uint32_t first = strip_of(cuts_, reach.min.x);
      const std::uint32_t count = strip_of(cuts_, reach.max.x) - first + 1;
      const std::uint32_t stride = (count + max_sampled_lists - 1) / max_sampled_lists;
      lists_.clear();
      for (auto i = static_cast<std::uint32_t>(offset * stride); i < count; i += stride)
        lists_.add(leaves_[first + i].starting);
      starting_lists_ = lists_.size();
      estimate_bound();
    }
  }

  HWY_INLINE std::span<const Sample> sample(std::span<const Name> blocks, Samples& samples) const {
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      const std::uint32_t used = lists_.lanes_used(blocks[i]);
      // The entries that continue into a strip may be among those that start in others.
      const std::uint32_t distinct = LeafLists::list_of(blocks[i]) < starting_lists_ ? used : 0;
      for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag())) {
        const auto first = [&](std::uint32_t count) {
          return hn::FirstN(FloatTag(), count - std::min(count, lane));
        };
        const auto [distance, box_distance, error] = measure(lists_.block(blocks[i]), lane);
        hn::Store(hn::IfThenElse(first(used), hn::Sub(box_distance, error), all(unbounded)), FloatTag(),
                  &samples[i].at_least[lane]);
        hn::Store(hn::IfThenElse(first(distinct), hn::Add(distance, error), all(unbounded)), FloatTag(),
                  &samples[i].at_most[lane]);
      }
    }
    return std::span(samples).first(blocks.size());
  }

  HWY_INLINE void tighten(std::span<const Sample> samples) {
    Floats least = all(unbounded);
    for (const Sample& block : samples) {
      for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag()))
        least = hn::Min(least, load(block.at_most, lane));
    }
    const float nearest = hn::GetLane(hn::MinOfLanes(FloatTag(), least));
    const std::size_t k = scan_.nearest.k();
    bound_ = std::min(bound_, (k == 1 ? nearest : above_kth(samples, nearest, k)) / scale_);
  }

  /// A little more than the k-th smallest, by bisection on the bits of positive floats.
  HWY_INLINE static float above_kth(std::span<const Sample> samples, float smallest, std::size_t k) {
    constexpr std::uint32_t range = 1U << 27;  // A factor of 2^16.
    if (!(smallest < LeafScan::max_magnitude)) return unbounded;
    auto too_small = std::bit_cast<std::uint32_t>(smallest);
    std::uint32_t step = range;
    for (int halving = 0; halving < 8; ++halving) {
      step /= 2;
      const Floats trial = all(std::bit_cast<float>(too_small + step));
      std::size_t count = 0;
      for (const auto& block : samples) {
        for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag()))
          count += hn::CountTrue(FloatTag(), hn::Le(load(block.at_most, lane), trial));
      }
      too_small += count < k ? step : 0;
    }
    const std::uint32_t enough = too_small + step;
    return enough == std::bit_cast<std::uint32_t>(smallest) + range ? unbounded
                                                                    : std::bit_cast<float>(enough);
  }

  /// Measures all of the lists' blocks that meet the reach. Returns false if there are too many.
  HWY_INLINE bool choose_within(const FloatBox& reach) {
    if (lists_.lacks_one() || !lists_.find_blocks(reach.min_y, reach.max_y, LeafLists::max_blocks))
      return false;
    for (std::span<const Name> rest = lists_.blocks(); !rest.empty();) {
      const auto blocks = rest.first(std::min(max_samples, rest.size()));
      for (const Name name : blocks) lists_.prefetch(name);
      prefetch_chosen(std::exchange(likely_count_, 0));
      offer_chosen();
      choose_from(blocks);
      rest = rest.subspan(blocks.size());
    }
    return lists_.visits() <= most_visits;
  }

  HWY_INLINE void choose_within_bound(std::span<const Name> blocks, const Samples& samples) {
    const auto [min, max] = scan_.ruler.reach(bound_);
    const Point& p = scan_.ruler.origin();
    const double radius = std::max({p.x - min.x, p.y - min.y, max.x - p.x, max.y - p.y});
    const Floats bound = all(static_cast<float>(radius * scale_ * (1 + 0x1p-18)));
    std::uint32_t* end = chosen_.data();
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      std::uint32_t within = 0;
      for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag()))
        within |= bits(hn::Le(load(samples[i].at_least, lane), bound)) << lane;
      end = copy_chosen(lists_.ids(blocks[i]), within & lists_.lanes_in_use(blocks[i]), end);
    }
    chosen_count_ = end - chosen_.data();
  }

  HWY_INLINE void choose_from(std::span<const Name> blocks) {
    Samples samples;
    const std::span<const Sample> measured = sample(blocks, samples);
    choose_within_bound(blocks, samples);
    if (2 * chosen_count_ > 3 * scan_.nearest.k() + 2) {
      tighten(measured);
      choose_within_bound(blocks, samples);
    }
    prefetch_chosen(chosen_count_);
  }

  HWY_INLINE void prefetch_chosen(std::size_t count) const {
    for (const std::uint32_t id : std::span(chosen_).first(count)) __builtin_prefetch(&scan_.segments[id]);
  }

  [[nodiscard]] Neighbour neighbour(std::uint32_t id) const {
    return {id, scan_.ruler.to(scan_.segments[id])};
  }

  /// The nearest first, since then no insertion mispredicts. Each one's place is the count of nearer ones.
  HWY_INLINE void offer_in_order(std::span<const std::uint32_t> ids) {
    const hn::RebindToSigned<FloatTag> tag;
    std::array<Neighbour, max_ranked> measured;
    alignas(blob_alignment) std::array<std::int32_t, max_ranked> keys;
    keys.fill(std::numeric_limits<std::int32_t>::max());
    for (std::size_t i = 0; i < ids.size(); ++i) {
      measured[i] = neighbour(ids[i]);
      const auto rough = std::bit_cast<std::uint32_t>(static_cast<float>(measured[i].distance * scale_));
      keys[i] = static_cast<std::int32_t>(rough - rough % max_ranked + i);
    }
    std::array<std::uint8_t, max_ranked> order;
    for (std::size_t i = 0; i < ids.size(); ++i) {
      std::size_t place = 0;
      for (unsigned lane = 0; lane < max_ranked; lane += hn::Lanes(tag))
        place += hn::CountTrue(tag, hn::Lt(hn::Load(tag, &keys[lane]), hn::Set(tag, keys[i])));
      order[place] = static_cast<std::uint8_t>(i);
    }
    for (std::size_t i = 0; i < ids.size(); ++i) scan_.nearest.offer(measured[order[i]]);
  }

  HWY_INLINE void offer_chosen() {
    const auto ids = std::span(chosen_).first(std::exchange(chosen_count_, 0));
    if (ids.size() > 4 && ids.size() <= max_ranked) {
      offer_in_order(ids);
    } else {
      for (const std::uint32_t id : ids) scan_.nearest.offer(neighbour(id));
    }
    bound_ = std::min(bound_, scan_.nearest.bound());
  }

  const LeafScan& scan_;
  std::span<const double> cuts_;
  std::span<const RangeTree::Leaf> leaves_;
  double scale_;  ///< The axes have a scale each, and the weights bring them to this one.
  float x_;
  float y_;
  float x_weight_;
  float y_weight_;
  double bound_;  ///< On the distance of the k-th nearest.
  LeafLists lists_;
  unsigned starting_lists_ = 0;   ///< The continuing ones follow these.
  std::size_t likely_count_ = 0;  ///< Of `chosen_`, those that are only worth prefetching.
  std::size_t chosen_count_ = 0;
  std::array<std::uint32_t, (max_samples + 1) * lanes> chosen_;
};

inline bool scan_leaves(const LeafScan& scan) { return LeafScanner(scan).run(); }

}  // namespace mullion::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
