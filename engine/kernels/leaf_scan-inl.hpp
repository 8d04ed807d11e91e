// `scan_leaves`: takes the strips outwards from the point, a few at a time so that their cache misses
// overlap. The blocks at the point's height in three strips give a first bound, and then the others within
// that bound are measured.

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
#include <span>
#include <utility>

#include "engine/kernels/candidates-inl.hpp"
#include "engine/kernels/ranking-inl.hpp"
#include "engine/trees/strips.hpp"

HWY_BEFORE_NAMESPACE();
namespace mullion::detail::HWY_NAMESPACE {

/// Each entry in reach is in just one of these lists: those that start in the strips from `begin_` to `end_`,
/// and the one that continues into the first of them.
class LeafScanner {
 public:
  explicit LeafScanner(const LeafScan& scan)
      : scan_(scan),
        cuts_(scan.blob[scan.tree.cuts]),
        leaves_(scan.blob[scan.tree.leaves]),
        y_(scan.frame.y(scan.ruler.origin().y)),
        bound_(scan.nearest.bound()),
        least_(scan.nearest.k()),
        lists_(scan.blob),
        candidates_(scan.frame, scan.ruler.origin()) {}

  bool run() {
    const std::uint32_t own = strip_of(cuts_, scan_.ruler.origin().x);
    Choice lists = take_sample(own);
    if (!(radius() < LeafScan::max_magnitude)) return false;
    do {
      if (!measure_within_reach(std::exchange(lists, 0) | add_next_strips())) return false;
    } while (!has_left_edge_ || reaches_right_to(end_));
    const auto ids = choose();
    const bool is_complete = scan_.search_entering(reach_);
    offer(ids);
    return is_complete;
  }

 private:
  using Choice = LeafLists::Choice;

  static constexpr std::uint32_t round_size = 6;  // Strips on either side.
  static constexpr unsigned first_lists = 4;
  static constexpr std::uint32_t max_sampled_lists = 10;
  static_assert(first_lists + std::max(2 * round_size + 1, max_sampled_lists) <= LeafLists::capacity);
  static constexpr unsigned max_sample = Candidates::capacity / 2;  // Blocks.
  static constexpr unsigned max_blocks = 1024;
  static constexpr std::size_t most_visits = 8192;

  [[nodiscard]] bool reaches_left_of(std::uint32_t strip) const {
    return strip != 0 && cuts_[strip - 1] > reach_.min.x;
  }
  [[nodiscard]] bool reaches_right_to(std::uint32_t strip) const {
    return strip < leaves_.size() && cuts_[strip - 1] <= reach_.max.x;
  }

  /// The blocks that a sample takes on either side of the one at the point's height. Other strips get half as
  /// many.
  [[nodiscard]] unsigned beside() const { return static_cast<unsigned>((scan_.nearest.k() + 11) / lanes); }

  /// The reach's half side, in the units of the candidates.
  [[nodiscard]] float radius() const {
    const Point& p = scan_.ruler.origin();
    return candidates_.radius_for(
        std::max({p.x - reach_.min.x, p.y - reach_.min.y, reach_.max.x - p.x, reach_.max.y - p.y}));
  }

  HWY_INLINE void tighten(const LeastDistances& least) {
    bound_ = std::min(bound_, least.bound() / candidates_.scale());
    reach_ = scan_.ruler.reach(bound_);
  }

  HWY_INLINE std::span<const LeafBlock> sample_of(Choice lists) {
    unsigned count = 0;
    lists_.sample_blocks(lists, y_, [&](const LeafBlock& block) HWY_ATTR {
      block.prefetch_entries();
      __builtin_prefetch(block.ids);
      blocks_[count] = block;
      count += count < max_sample;
    });
    return {blocks_.data(), count};
  }

  /// Finds a first bound, and returns those of the sampled lists that are within it.
  HWY_INLINE Choice take_sample(std::uint32_t own) {
    begin_ = own - std::min(own, 1U);
    end_ = own + 1;
    Choice starting = lists_.add(leaves_[own].starting, beside());
    const Choice continuing = lists_.add(leaves_[begin_].continuing);
    starting |= lists_.add(begin_ < own ? leaves_[begin_].starting : List{}, beside() / 2);
    const Choice right = lists_.add(end_ < leaves_.size() ? leaves_[end_].starting : List{}, beside() / 2);

    const auto blocks = sample_of(starting | right | continuing);
    std::uint64_t last = 0;  // The blocks of the continuing list, which may have to be taken back.
    for (unsigned i = 0; i < blocks.size(); ++i) {
      sampled_[i] = name_of(blocks[i]);
      last |= std::uint64_t{continuing >> blocks[i].list & 1} << i;
    }
    const auto add_all = [&](std::uint64_t some) HWY_ATTR {
      for (; some != 0; some &= some - 1) candidates_.add(blocks[std::countr_zero(some)], least_);
    };
    add_all(((std::uint64_t{1} << blocks.size()) - 1) & ~last);
    const unsigned starting_blocks = candidates_.size();
    const LeastDistances least_starting = least_;
    add_all(last);
    tighten(least_);
    if (reaches_left_of(own - std::min(own, round_size)) || reaches_right_to(own + round_size))
      sample_across_reach();

    if (reaches_right_to(end_++)) starting |= right;
    has_left_edge_ = !reaches_left_of(begin_);
    if (has_left_edge_) return starting | continuing;
    candidates_.keep_first(starting_blocks);
    least_ = least_starting;
    return starting;
  }

  /// In an empty region the nearest strips give a poor bound, so this samples some all across its reach.
  HWY_NOINLINE void sample_across_reach() {
    for (const double offset : {0.5, 0.25}) {
      const std::uint32_t first = strip_of(cuts_, reach_.min.x);
      const std::uint32_t count = strip_of(cuts_, reach_.max.x) - first + 1;
      const std::uint32_t stride = (count + max_sampled_lists - 1) / max_sampled_lists;
      lists_.keep_first(first_lists);
      Choice lists = 0;
      for (auto i = static_cast<std::uint32_t>(offset * stride); i < count; i += stride)
        lists |= lists_.add(leaves_[first + i].starting, beside() / 2);
      LeastDistances least(scan_.nearest.k());
      const unsigned kept = candidates_.size();
      for (const LeafBlock& block : sample_of(lists)) candidates_.add(block, least);
      candidates_.keep_first(kept);
      tighten(least);
    }
  }

  HWY_INLINE Choice add_next_strips() {
    lists_.keep_first(first_lists);
    Choice lists = 0;
    for (unsigned i = 0; i < round_size && reaches_left_of(begin_); ++i)
      lists |= lists_.add(leaves_[--begin_].starting);
    for (unsigned i = 0; i < round_size && reaches_right_to(end_); ++i)
      lists |= lists_.add(leaves_[end_++].starting);
    if (has_left_edge_ || reaches_left_of(begin_)) return lists;
    has_left_edge_ = true;
    return lists | lists_.add(leaves_[begin_].continuing);
  }

  /// The line of its ids, which is never 0.
  [[nodiscard]] std::uint32_t name_of(const LeafBlock& block) const {
    return (reinterpret_cast<const std::byte*>(block.ids) - scan_.blob.bytes().data()) / blob_alignment;
  }

  [[nodiscard]] HWY_INLINE bool is_sampled(const LeafBlock& block) const {
    const hn::RebindToUnsigned<FloatTag> tag;
    const auto name = hn::Set(tag, name_of(block));
    auto found = hn::Eq(hn::Load(tag, sampled_.data()), name);
    for (unsigned i = hn::Lanes(tag); i < max_sample; i += hn::Lanes(tag))
      found = hn::Or(found, hn::Eq(hn::Load(tag, &sampled_[i]), name));
    return !hn::AllFalse(tag, found);
  }

  /// Leaves out the blocks of the sample. Returns false if there are too many.
  HWY_INLINE bool measure_within_reach(Choice lists) {
    unsigned count = 0;
    const bool found_all = lists_.find_blocks(lists, scan_.frame.y(reach_.min.y), scan_.frame.y(reach_.max.y),
                                              [&](const LeafBlock& block) HWY_ATTR {
                                                block.prefetch_entries();
                                                blocks_[count] = block;
                                                count += (count < max_blocks) & !is_sampled(block);
                                              });
    if (!found_all || count == max_blocks || lists_.visits() + measured_ + count > most_visits) return false;
    if (count == 0) return true;
    // The best of the sample are mostly the answer, and can be on their way while that is checked.
    if (std::exchange(measured_, measured_ + count) == 0) choose();
    const float within = radius();
    bool has_news = false;
    for (const LeafBlock& block : std::span(blocks_).first(count)) {
      if (!candidates_.may_have_one(block, within)) continue;
      __builtin_prefetch(block.ids);
      if (candidates_.size() == Candidates::capacity) make_room();
      candidates_.add(block, least_);
      has_news = true;
    }
    if (has_news) tighten(least_);
    return true;
  }

  HWY_NOINLINE void make_room() {
    tighten(least_);
    offer(choose());
    candidates_.keep_first(0);
    bound_ = std::min(bound_, scan_.nearest.bound());
  }

  HWY_INLINE std::span<const std::uint32_t> choose() {
    const std::span<const std::uint32_t> ids(chosen_.data(), candidates_.choose(radius(), chosen_.data()));
    for (const std::uint32_t id : ids) __builtin_prefetch(&scan_.segments[id]);
    return ids;
  }

  [[nodiscard]] Neighbour neighbour(std::uint32_t id) const {
    return {id, scan_.ruler.to(scan_.segments[id])};
  }

  HWY_INLINE void offer(std::span<const std::uint32_t> ids) {
    if (ids.size() <= 2 || ids.size() > Ranking::capacity || !scan_.nearest.empty()) {
      for (const std::uint32_t id : ids) scan_.nearest.offer(neighbour(id));
      return;
    }
    Ranking ranking;
    for (const std::uint32_t id : ids) ranking.add(neighbour(id));
    scan_.nearest.start_with(ranking.sorted());
  }

  const LeafScan& scan_;
  std::span<const double> cuts_;
  std::span<const RangeTree::Leaf> leaves_;
  float y_;
  double bound_;  ///< On the distance of the k-th nearest.
  Box reach_{};   ///< It only ever shrinks.
  std::uint32_t begin_ = 0;
  std::uint32_t end_ = 0;
  bool has_left_edge_ = false;
  std::size_t measured_ = 0;
  LeastDistances least_;
  alignas(blob_alignment) std::array<std::uint32_t, max_sample> sampled_{};
  LeafLists lists_;
  Candidates candidates_;
  std::array<std::uint32_t, std::size_t{Candidates::capacity + 1} * lanes> chosen_;
  std::array<LeafBlock, max_blocks + 1> blocks_;
};

inline bool scan_leaves(const LeafScan& scan) { return LeafScanner(scan).run(); }

}  // namespace mullion::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
