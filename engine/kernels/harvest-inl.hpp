// Turns the blocks and subtrees that a descent reaches into hits, for the receiver or for a count.

// Highway includes this file once for each target.
#if defined(MULLION_KERNELS_HARVEST_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MULLION_KERNELS_HARVEST_INL
#undef MULLION_KERNELS_HARVEST_INL
#else
#define MULLION_KERNELS_HARVEST_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <utility>

#include "engine/kernels/filters-inl.hpp"
#include "engine/lists/query.hpp"

HWY_BEFORE_NAMESPACE();
namespace mullion::detail::HWY_NAMESPACE {

/// A node or block that waits for its turn.
struct Task {
  const Columns* at;
  std::uint32_t first;  ///< The position of its first entry in the list.
  std::uint32_t search;
};

/// A queue is emptied once it has a batch, and the last node may have added all of its children.
inline constexpr unsigned task_batch = 32;
inline constexpr unsigned task_capacity = task_batch + List::max_roots * lanes;

/// A lane has 2^shift entries. Going by the size, not by marks in the data, keeps a damaged list within
/// bounds.
HWY_INLINE std::uint32_t lanes_in_use(const OpenSearch& search, std::uint32_t first, unsigned shift = 0) {
  return (2U << std::min((search.size - 1 - first) >> shift, lanes - 1)) - 1;
}

template <bool listing>
class Harvest {
 public:
  HWY_INLINE void start(const Job& job) {
    searches_ = job.searches.data();
    judge_ = job.judge;
    receiver_ = job.receiver;
    tally_ = *job.tally;
  }

  [[nodiscard]] bool stopped() const { return tally_.stopped; }
  void count_visits(std::size_t count) { tally_.visits += count; }

  HWY_NOINLINE void take_blocks(std::span<const Task> blocks) {
    const OpenSearch* const searches = searches_;
    Sheaf sheaf(*this);
    for (const Task& block : blocks) {
      const OpenSearch& search = searches[block.search];
      sheaf.add(block, search, filter_block(block.at, search), lanes_in_use(search, block.first));
    }
    bind(sheaf, blocks.size());
  }

  /// Takes the chosen children of a node, which lie within the window's y-range, a run of neighbours at a
  /// time.
  HWY_INLINE void take_subtrees(const Task& node, unsigned shift, std::uint64_t chosen) {
    const OpenSearch& search = searches_[node.search];
    const auto start_of = [&](std::uint64_t lowest) {
      return node.first + (static_cast<std::uint64_t>(std::countr_zero(lowest)) << shift);
    };
    do {
      const std::uint64_t carried = chosen + (chosen & -chosen);
      const auto first = static_cast<std::uint32_t>(start_of(chosen));
      const auto size =
          static_cast<std::uint32_t>(std::min<std::uint64_t>(start_of(carried), search.size) - first);
      chosen &= carried;
      if (search.beyond != Beyond::none) {
        for (std::uint32_t i = 0; i < std::min(size, band_lead); i += lanes)
          prefetch_widths(search, search.beyond, first + i);
        bands_[band_count_++] = {first, size, node.search};
        if (band_count_ == bands_.size()) scan_bands();
      } else if constexpr (listing) {
        for (std::uint32_t i = 0; i < std::min(size, run_lead); i += lanes)
          __builtin_prefetch(search.ids + first + i);
        runs_[run_count_++] = {search.ids + first, size};
        if (run_count_ == runs_.size()) deliver_runs();
      } else {
        tally_.hits += size;
      }
    } while (chosen != 0);
  }

  HWY_INLINE Tally finish() {
    if (band_count_ != 0) scan_bands();
    if (run_count_ != 0) deliver_runs();
    if (doubt_count_ != 0) settle_doubts();
    if (found_count_ != 0) deliver_found();
    return tally_;
  }

 private:
  static constexpr std::uint32_t run_lead = 256;  // Ids to prefetch; the processor takes over from there.
  static constexpr std::uint32_t band_lead = 16 * lanes;
  static constexpr unsigned doubt_batch = 64;
  static constexpr unsigned found_batch = 512;

  struct Run {
    const std::uint32_t* ids;
    std::size_t size;
  };

  /// Neighbouring blocks of boxes within the window's y-range, of which only the x is read.
  struct Band {
    std::uint32_t first;
    std::uint32_t size;
    std::uint32_t search;
  };

  /// The lanes of a block that its filter left open.
  struct Open {
    std::uint32_t first;
    std::uint16_t search;
    std::uint16_t lanes;
  };

  /// What up to `task_capacity` blocks yield. As a local it stays in registers.
  struct Sheaf {
    explicit Sheaf(Harvest& harvest)
        : found(&harvest.found_[harvest.found_count_]), open(harvest.open_.data()) {}

    HWY_INLINE void add(const Task& block, const OpenSearch& search, Verdict verdict, std::uint32_t in_use) {
      const auto undecided = static_cast<std::uint16_t>(verdict.maybe & ~verdict.sure & in_use);
      if (HWY_UNLIKELY(undecided != 0))
        *open++ = {block.first, static_cast<std::uint16_t>(block.search), undecided};
      if constexpr (listing) {
        found = copy_chosen(search.ids + block.first, verdict.sure & in_use, found);
      } else {
        hits += hwy::PopCount(verdict.sure & in_use);
      }
    }

    std::uint32_t* found;
    Open* open;
    std::size_t hits = 0;
  };

  HWY_INLINE void bind(const Sheaf& sheaf, std::size_t blocks) {
    tally_.visits += blocks;
    tally_.hits += sheaf.hits;
    found_count_ = sheaf.found - found_.data();
    if (found_count_ >= found_batch) deliver_found();
    if (sheaf.open != open_.data()) look_closer({open_.data(), sheaf.open});
  }

  static HWY_INLINE void prefetch_widths(const OpenSearch& search, Beyond beyond, std::uint32_t position) {
    const auto& [low, high] = search.block_at(position)[1];
    __builtin_prefetch(beyond == Beyond::left ? &high : &low);
    __builtin_prefetch(beyond == Beyond::right ? &low : &high);
    if constexpr (listing) __builtin_prefetch(search.ids + position);
  }

  template <Beyond beyond>
  HWY_INLINE void scan(const Band& band) {
    const OpenSearch search = searches_[band.search];
    for (std::uint32_t first = band.first, left = band.size; left != 0 && !tally_.stopped;) {
      Sheaf sheaf(*this);
      unsigned blocks = 0;
      for (; left != 0 && blocks != task_capacity; ++blocks) {
        if (left > band_lead) prefetch_widths(search, beyond, first + band_lead);
        const std::uint32_t used = std::min(left, lanes);
        const Task block{search.block_at(first), first, band.search};
        sheaf.add(block, search, on_all_lanes<widths<beyond>>(block.at, search), (1U << used) - 1);
        first += used;
        left -= used;
      }
      bind(sheaf, blocks);
    }
  }

  HWY_NOINLINE void scan_bands() {
    for (const Band& band : std::span(bands_.data(), band_count_)) {
      const Beyond beyond = searches_[band.search].beyond;
      if (beyond == Beyond::left) {
        scan<Beyond::left>(band);
      } else if (beyond == Beyond::right) {
        scan<Beyond::right>(band);
      } else {
        scan<Beyond::either>(band);
      }
    }
    band_count_ = 0;
  }

  /// Few segments pass near a corner, so only those get the test of their line. What that leaves is a doubt.
  HWY_NOINLINE void look_closer(std::span<const Open> blocks) {
    for (const Open& block : blocks) {
      const OpenSearch& search = searches_[block.search];
      const std::uint32_t* const ids = search.ids + block.first;
      std::uint32_t doubts = block.lanes;
      if (search.filter == ListFilter::segments || search.filter == ListFilter::anchored) {
        const Verdict verdict = on_all_lanes<lines>(search.block_at(block.first), search);
        const std::uint32_t sure = verdict.sure & doubts;
        doubts &= verdict.maybe & ~verdict.sure;
        if constexpr (listing) copy_chosen(ids, sure, &found_[found_count_]);
        add_found(hwy::PopCount(sure));
      }
      for (; doubts != 0; doubts &= doubts - 1) {
        doubts_[doubt_count_++] = {ids[std::countr_zero(doubts)], search.tag};
        if (doubt_count_ == doubt_batch) settle_doubts();
      }
    }
  }

  HWY_NOINLINE void settle_doubts() {
    tally_.visits += doubt_count_;
    add_found(judge_->settle({doubts_.data(), std::exchange(doubt_count_, 0)}, &found_[found_count_]));
  }

  HWY_INLINE void add_found(std::size_t count) {
    (listing ? found_count_ : tally_.hits) += count;
    if (found_count_ >= found_batch) deliver_found();
  }

  HWY_INLINE void deliver(std::span<const std::uint32_t> ids) {
    tally_.stopped = tally_.stopped || !receiver_->take(ids);
  }

  HWY_INLINE void deliver_found() { deliver({found_.data(), std::exchange(found_count_, 0)}); }

  HWY_NOINLINE void deliver_runs() {
    for (const Run& run : std::span(runs_.data(), std::exchange(run_count_, 0))) deliver({run.ids, run.size});
  }

  const OpenSearch* searches_ = nullptr;
  const Judge* judge_ = nullptr;
  Receiver* receiver_ = nullptr;
  Tally tally_;

  unsigned band_count_ = 0;
  unsigned run_count_ = 0;
  unsigned doubt_count_ = 0;
  std::size_t found_count_ = 0;
  std::array<std::uint32_t, found_batch + task_capacity * lanes> found_;
  std::array<Open, task_capacity> open_;
  std::array<Band, 32> bands_;
  std::array<Run, 16> runs_;
  std::array<Doubt, doubt_batch> doubts_;
};

}  // namespace mullion::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
