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

#include "engine/kernels/filters-inl.hpp"
#include "engine/nearest/leaf_scan.hpp"
#include "engine/trees/strips.hpp"

HWY_BEFORE_NAMESPACE();
namespace mullion::detail::HWY_NAMESPACE {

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
        bound_(scan.nearest.bound()) {}

  bool run() {
    const std::uint32_t own = strip_of(cuts_, scan_.ruler.origin().x);
    std::uint32_t begin = own;  // The strips that are done.
    std::uint32_t end = own;
    bool has_left_edge = false;
    if (!find_first_bound(own)) return false;
    while (true) {
      const Box reach = scan_.ruler.reach(bound_);
      const auto is_at_left_edge = [&] { return begin == 0 || cuts_[begin - 1] <= reach.min.x; };
      for (std::uint32_t i = 0; i < round_size; ++i) {
        if (!is_at_left_edge()) add_list(leaves_[--begin].starting);
        if (end < leaves_.size() && may_reach(end)) add_list(leaves_[end++].starting);
      }
      if (!has_left_edge && is_at_left_edge()) {
        add_list(leaves_[begin].continuing);
        if (leaves_[begin].continuing.size != 0) continuing_ = root_of(leaves_[begin].continuing, 0).blocks;
        has_left_edge = true;
      }
      if (!find_blocks(scan_.frame(reach))) return false;
      for (std::size_t first = 0; first < task_count_; first += max_samples) {
        offer_chosen();
        choose_from(std::span(tasks_).subspan(first, std::min(max_samples, task_count_ - first)));
      }
      if (has_left_edge && (end == leaves_.size() || !may_reach(end))) break;
    }
    const bool is_complete = scan_.search_entering(scan_.ruler.reach(bound_));
    offer_chosen();
    return is_complete;
  }

 private:
  static constexpr std::uint32_t round_size = 6;  // Strips on either side.
  static constexpr std::size_t max_lists = 2 * round_size + 1;
  static constexpr std::size_t max_samples = 64;  // Blocks.
  static constexpr std::uint32_t max_sampled_lists = 10;
  static_assert(max_sampled_lists * (2 + LeafScan::max_k / 8) <= max_samples);
  static constexpr std::size_t max_tasks = 1024;
  static constexpr std::size_t most_visits = 8192;
  static constexpr float unbounded = std::numeric_limits<float>::infinity();

  /// A node or a block.
  struct Task {
    const Columns* at;
    const Columns* blocks;  ///< Those of its list. The ids end where they begin.
    std::uint32_t size;     ///< Of its list.
    std::uint32_t first;    ///< The position of its first entry.
    unsigned height;

    [[nodiscard]] std::uint32_t lanes_in_use() const {
      return (2U << std::min((size - 1 - first) >> (lane_bits * height), lanes - 1)) - 1;
    }

    [[nodiscard]] const std::uint32_t* ids() const {
      return reinterpret_cast<const std::uint32_t*>(blocks) - List{size}.ids().count + first;
    }

    /// Number `lane` in a `row` of subtrees of that `level`, which starts where this task does. Prefetches
    /// it.
    [[nodiscard]] HWY_INLINE Task part(const Columns* row, unsigned level, unsigned lane) const {
      const std::uint32_t start = first + (lane << (lane_bits * (level + 1)));
      const Task task{
          level == 0 ? blocks + std::size_t{start / lanes} * 2 : row + lane * nodes_in_subtree(level), blocks,
          size, start, level};
      __builtin_prefetch(&task.at[0].first);
      __builtin_prefetch(&task.at[0].second);
      // Which block is next isn't known yet, but its page is.
      if (level == 1) __builtin_prefetch(blocks + std::size_t{start / lanes} * 2);
      if (level != 0) return task;
      __builtin_prefetch(&task.at[1].first);
      __builtin_prefetch(&task.at[1].second);
      __builtin_prefetch(task.ids());
      return task;
    }

    [[nodiscard]] HWY_INLINE Task child(unsigned lane) const { return part(at + 1, height - 1, lane); }
  };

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

  void add_list(List list) {
    if (list.size != 0) lists_[list_count_++] = list;
  }

  [[nodiscard]] HWY_INLINE Task root_of(List list, unsigned root) const {
    const std::byte* const bytes = scan_.blob.bytes().data();
    const auto* const nodes = reinterpret_cast<const Columns*>(bytes + list.nodes(ListFormat::boxes).offset);
    const auto* const blocks =
        reinterpret_cast<const Columns*>(bytes + list.blocks(ListFormat::boxes).offset);
    return Task{nullptr, blocks, list.size, 0, 0}.part(nodes, list.height(), root);
  }

  static bool has_two_roots(List list) {
    return (list.size - std::uint64_t{1}) >> (lane_bits * (list.height() + 1)) != 0;
  }

  [[nodiscard]] HWY_INLINE static std::uint32_t children_meeting(const Task& node, float low, float high) {
    std::uint32_t chosen = 0;
    for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag()))
      chosen |= bits(ranges(*node.at, lane).may_meet(low, high)) << lane;
    return chosen & node.lanes_in_use();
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

  /// The first block of each list that reaches up to the point, or else its last.
  HWY_INLINE void descend_to_height() {
    unsigned height = 0;
    for (std::size_t i = 0; i < list_count_; ++i) {
      tasks_[i] = root_of(lists_[i], 0);
      height = std::max(height, tasks_[i].height);
    }
    for (; height > 0; --height) {
      for (std::size_t i = 0; i < list_count_; ++i) {
        Task& task = tasks_[i];
        if (task.height != height) continue;
        std::uint32_t above = children_meeting(task, y_, unbounded);
        if (above == 0 && height == lists_[i].height() && has_two_roots(lists_[i])) {
          task = root_of(lists_[i], 1);
          above = children_meeting(task, y_, unbounded);
        }
        task = task.child(std::countr_zero(above | (task.lanes_in_use() + 1) >> 1));
      }
    }
  }

  /// No k-th nearest is further than the k-th of a sample, which comes from the first few lists.
  HWY_INLINE void estimate_bound(std::size_t lists) {
    descend_to_height();
    const std::size_t k = scan_.nearest.k();
    const auto each = static_cast<std::uint32_t>(1 + (k + 3) / 8);
    std::size_t blocks = lists;
    list_count_ = 0;
    for (std::size_t i = 0; i < lists && each > 1; ++i) {
      const Task whole{nullptr, tasks_[i].blocks, tasks_[i].size, 0, 0};
      const std::uint32_t own = tasks_[i].first / lanes;
      const std::uint32_t first = own - std::min(own, each / 2);
      for (std::uint32_t block = first; block <= std::min(own + each / 2, (whole.size - 1) / lanes);
           ++block) {
        if (block != own) tasks_[blocks++] = whole.part(nullptr, 0, block);
      }
    }
    Samples samples;
    tighten(sample(std::span(tasks_).first(blocks), samples));
  }

  HWY_INLINE bool find_first_bound(std::uint32_t own) {
    for (std::size_t strip = own - std::min(own, 1U); strip <= own + 1 && strip < leaves_.size(); ++strip)
      add_list(leaves_[strip].starting);
    // One of these will most likely be wanted next, so their descents go along.
    const std::size_t sampled = list_count_;
    add_list(leaves_[own].continuing);
    if (own > 0) add_list(leaves_[own - 1].continuing);
    estimate_bound(sampled);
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
      for (auto i = static_cast<std::uint32_t>(offset * stride); i < count; i += stride)
        add_list(leaves_[first + i].starting);
      estimate_bound(list_count_);
    }
  }

  HWY_INLINE std::span<const Sample> sample(std::span<const Task> blocks, Samples& samples) const {
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      const Task& block = blocks[i];
      const std::uint32_t used = std::min(lanes, block.size - block.first);
      // The entries that continue into a strip may be among those that start in others.
      const std::uint32_t distinct = block.blocks == continuing_ ? 0 : used;
      for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag())) {
        const auto first = [&](std::uint32_t count) {
          return hn::FirstN(FloatTag(), count - std::min(count, lane));
        };
        const auto [distance, box_distance, error] = measure(block.at, lane);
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

  /// Breadth first. Returns false if there are too many.
  HWY_INLINE bool find_blocks(const FloatBox& reach) {
    task_count_ = 0;
    for (const List& list : std::span(lists_).first(std::exchange(list_count_, 0))) {
      tasks_[task_count_++] = root_of(list, 0);
      if (has_two_roots(list)) tasks_[task_count_++] = root_of(list, 1);
    }
    for (std::size_t i = 0; i < task_count_; ++i) {
      const Task task = tasks_[i];
      if (task.height == 0) continue;
      if (task_count_ > max_tasks - lanes) return false;
      for (std::uint32_t rest = children_meeting(task, reach.min_y, reach.max_y); rest != 0; rest &= rest - 1)
        tasks_[task_count_++] = task.child(std::countr_zero(rest));
    }
    visits_ += task_count_;
    const auto is_node = [](const Task& task) { return task.height != 0; };
    task_count_ = std::remove_if(tasks_.begin(), tasks_.begin() + task_count_, is_node) - tasks_.begin();
    return visits_ <= most_visits;
  }

  HWY_INLINE void choose_within_bound(std::span<const Task> blocks, const Samples& samples) {
    const auto [min, max] = scan_.ruler.reach(bound_);
    const Point& p = scan_.ruler.origin();
    const double radius = std::max({p.x - min.x, p.y - min.y, max.x - p.x, max.y - p.y});
    const Floats bound = all(static_cast<float>(radius * scale_ * (1 + 0x1p-18)));
    std::uint32_t* end = chosen_.data();
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      std::uint32_t within = 0;
      for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag()))
        within |= bits(hn::Le(load(samples[i].at_least, lane), bound)) << lane;
      end = copy_chosen(blocks[i].ids(), within & blocks[i].lanes_in_use(), end);
    }
    chosen_count_ = end - chosen_.data();
  }

  HWY_INLINE void choose_from(std::span<const Task> blocks) {
    Samples samples;
    const std::span<const Sample> measured = sample(blocks, samples);
    choose_within_bound(blocks, samples);
    if (2 * chosen_count_ > 3 * scan_.nearest.k() + 2) {
      tighten(measured);
      choose_within_bound(blocks, samples);
    }
    for (const std::uint32_t id : std::span(chosen_).first(chosen_count_))
      __builtin_prefetch(&scan_.segments[id]);
  }

  HWY_INLINE void offer_chosen() {
    for (const std::uint32_t id : std::span(chosen_).first(std::exchange(chosen_count_, 0)))
      scan_.nearest.offer({id, scan_.ruler.to(scan_.segments[id])});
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
  double bound_;                         ///< On the distance of the k-th nearest.
  const Columns* continuing_ = nullptr;  ///< The blocks of the one such list that is read.
  std::size_t visits_ = 0;
  std::size_t list_count_ = 0;
  std::size_t task_count_ = 0;
  std::size_t chosen_count_ = 0;
  std::array<std::uint32_t, (max_samples + 1) * lanes> chosen_;
  std::array<List, max_lists> lists_;
  std::array<Task, max_tasks> tasks_;
};

inline bool scan_leaves(const LeafScan& scan) { return LeafScanner(scan).run(); }

}  // namespace mullion::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
