// Walks many lists at once, breadth first.
//
// A query is bound by memory latency, not by arithmetic. So nothing is read as soon as its address is
// known: it is prefetched and queued, and by the time its turn comes it has arrived.

// Highway includes this file once for each target.
#if defined(MULLION_KERNELS_DESCENT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MULLION_KERNELS_DESCENT_INL
#undef MULLION_KERNELS_DESCENT_INL
#else
#define MULLION_KERNELS_DESCENT_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "engine/kernels/filters-inl.hpp"
#include "engine/lists/query.hpp"

HWY_BEFORE_NAMESPACE();
namespace mullion::detail::HWY_NAMESPACE {

template <bool listing>
class Descent {
 public:
  /// Queues the roots.
  HWY_INLINE void start(const Job& job) {
    searches_ = job.searches;
    judge_ = job.judge;
    receiver_ = job.receiver;
    tally_ = *job.tally;
    for (unsigned i = 0; i < searches_.size(); ++i) {
      const OpenSearch& search = searches_[i];
      const unsigned height = List{search.size}.height();
      const unsigned roots = ((search.size - std::uint64_t{1}) >> (lane_bits * (height + 1))) + 1;
      enqueue(i, search.nodes, 0, height, (1U << roots) - 1);
    }
  }

  /// Visits as many nodes as are waiting, which is one level. Returns whether there are more.
  HWY_INLINE bool step() {
    for (unsigned waiting = tail_ - head_; waiting != 0 && !tally_.stopped; --waiting) {
      // Depth first needs little room, so a crowded queue turns into a stack.
      const bool crowded = tail_ - head_ > node_capacity - lanes * (max_height + 1);
      visit_node(nodes_[(crowded ? --tail_ : head_++) % node_capacity]);
    }
    return head_ != tail_ && !tally_.stopped;
  }

  HWY_INLINE Tally finish() {
    visit_blocks();
    if (band_count_ != 0) scan_bands();
    if (run_count_ != 0) deliver_runs();
    if (doubt_count_ != 0) settle_doubts();
    if (found_count_ != 0) deliver_found();
    return tally_;
  }

 private:
  static constexpr unsigned node_capacity = 512;
  static constexpr unsigned block_batch = 64;
  static constexpr unsigned run_batch = 64;
  static constexpr std::size_t run_prefetch = 256;  // Ids; the processor takes over from there.
  static constexpr unsigned band_batch = 32;
  static constexpr std::size_t band_lead = 16 * lanes;
  static constexpr unsigned doubt_batch = 64;
  static constexpr unsigned found_batch = 1024;
  static_assert(Query::capacity * List::max_roots < node_capacity);

  /// A node or block that waits for its turn.
  struct Task {
    const Columns* at;
    std::uint32_t first;  ///< The position of its first entry in the list.
    std::uint16_t search;
    std::uint16_t height;
  };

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

  static HWY_INLINE void prefetch(const Columns& columns) {
    __builtin_prefetch(&columns.first);
    __builtin_prefetch(&columns.second);
  }

  /// The lanes in use. Masking by the size, not by marks in the data, keeps a damaged list within bounds.
  static HWY_INLINE std::uint32_t lanes_in_use(const Task& task, const OpenSearch& search) {
    const std::uint32_t last = (search.size - 1 - task.first) >> (lane_bits * task.height);
    return (2U << std::min(last, lanes - 1)) - 1;
  }

  /// Queues the chosen ones of a row of sibling subtrees.
  HWY_INLINE void enqueue(std::uint16_t index, const Columns* row, std::uint32_t first, std::uint16_t height,
                          std::uint32_t chosen) {
    const OpenSearch& search = searches_[index];
    if (height != 0) {
      const std::size_t stride = nodes_in_subtree(height) * columns_per_node(search.format);
      const unsigned last_columns = columns_per_node(search.format) - 1;
      const std::uint64_t entries = std::uint64_t{lanes} << (lane_bits * height);
      unsigned tail = tail_;
      for (; chosen != 0; chosen &= chosen - 1) {
        const unsigned lane = std::countr_zero(chosen);
        const Columns* const at = row + lane * stride;
        prefetch(at[0]);
        prefetch(at[last_columns]);
        // Which block is next isn't known yet, but its page is, and a TLB miss costs as much as a cache miss.
        if (height == 1)
          __builtin_prefetch(search.blocks + std::size_t{first / lanes + lane * lanes + lanes / 2} *
                                                 columns_per_block(search.format));
        nodes_[tail++ % node_capacity] = {at, static_cast<std::uint32_t>(first + lane * entries), index,
                                          height};
      }
      tail_ = tail;
      return;
    }
    const std::size_t stride = columns_per_block(search.format);
    row = search.blocks + first / lanes * stride;
    const std::uint32_t* const ids = search.ids();
    const std::size_t last_columns = search.filter == ListFilter::heights ? 0 : stride - 1;
    unsigned count = block_count_;
    for (; chosen != 0; chosen &= chosen - 1) {
      const unsigned lane = std::countr_zero(chosen);
      const Columns* const at = row + lane * stride;
      const std::uint32_t position = first + lane * lanes;
      prefetch(at[0]);
      prefetch(at[last_columns]);
      if constexpr (listing) __builtin_prefetch(ids + position);
      blocks_[count++] = {at, position, index, 0};
    }
    block_count_ = count;
    if (count >= block_batch) visit_blocks();
  }

  HWY_INLINE void visit_node(Task task) {
    const OpenSearch& search = searches_[task.search];
    const Verdict verdict = filter_node(task.at, search);
    const std::uint32_t in_use = lanes_in_use(task, search);
    ++tally_.visits;
    if ((verdict.sure & in_use) != 0) take_whole(task, search, verdict.sure & in_use);
    enqueue(task.search, task.at + columns_per_node(search.format), task.first, task.height - 1,
            verdict.maybe & ~verdict.sure & in_use);
  }

  /// Takes every entry under the chosen children, a run of neighbours at a time.
  HWY_INLINE void take_whole(const Task& task, const OpenSearch& search, std::uint32_t chosen) {
    const unsigned shift = lane_bits * task.height;
    while (chosen != 0) {
      const std::uint32_t carried = chosen + (chosen & -chosen);
      const std::uint64_t begin =
          task.first + (static_cast<std::uint64_t>(std::countr_zero(chosen)) << shift);
      const std::uint64_t end = task.first + (static_cast<std::uint64_t>(std::countr_zero(carried)) << shift);
      const std::size_t size = std::min<std::uint64_t>(end, search.size) - begin;
      chosen &= carried;
      if (!search.y_decides) {
        for (std::size_t i = 0; i < std::min(size, band_lead); i += lanes) prefetch_widths(search, begin + i);
        bands_[band_count_++] = {static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(size),
                                 task.search};
        if (band_count_ == band_batch) scan_bands();
      } else if constexpr (listing) {
        const Run run{search.ids() + begin, size};
        for (std::size_t i = 0; i < std::min(size, run_prefetch); i += lanes) __builtin_prefetch(run.ids + i);
        runs_[run_count_++] = run;
        if (run_count_ == run_batch) deliver_runs();
      } else {
        tally_.hits += size;
      }
    }
  }

  static HWY_INLINE const Columns* boxes_at(const OpenSearch& search, std::size_t position) {
    return search.blocks + position / lanes * columns_per_block(ListFormat::boxes);
  }

  static HWY_INLINE void prefetch_widths(const OpenSearch& search, std::size_t position) {
    prefetch(boxes_at(search, position)[1]);
    if constexpr (listing) __builtin_prefetch(search.ids() + position);
  }

  HWY_INLINE void take_block(const std::uint32_t* ids, Verdict verdict, std::uint32_t in_use,
                             std::uint32_t tag) {
    if constexpr (listing) {
      found_count_ = copy_chosen(ids, verdict.sure & in_use, &found_[found_count_]) - found_.data();
      if (found_count_ >= found_batch) deliver_found();
    } else {
      tally_.hits += hwy::PopCount(verdict.sure & in_use);
    }
    for (std::uint32_t open = verdict.maybe & ~verdict.sure & in_use; open != 0; open &= open - 1) {
      doubts_[doubt_count_++] = {ids[std::countr_zero(open)], tag};
      if (doubt_count_ == doubt_batch) settle_doubts();
    }
  }

  HWY_NOINLINE void scan_bands() {
    for (const Band& band : std::span(bands_.data(), band_count_)) {
      const OpenSearch search = searches_[band.search];
      const std::size_t end = std::size_t{band.first} + band.size;
      for (std::size_t at = band.first; at < end && !tally_.stopped; at += lanes) {
        if (at + band_lead < end) prefetch_widths(search, at + band_lead);
        const std::uint32_t in_use = (1U << std::min<std::size_t>(end - at, lanes)) - 1;
        take_block(search.ids() + at, on_all_lanes<widths>(boxes_at(search, at), search), in_use, search.tag);
        ++tally_.visits;
      }
    }
    band_count_ = 0;
  }

  HWY_NOINLINE void visit_blocks() {
    for (const Task& task : std::span(blocks_.data(), block_count_)) {
      const OpenSearch& search = searches_[task.search];
      take_block(search.ids() + task.first, filter_block(task.at, search), lanes_in_use(task, search),
                 search.tag);
    }
    tally_.visits += block_count_;
    block_count_ = 0;
  }

  HWY_NOINLINE void settle_doubts() {
    const std::size_t hits = judge_->settle({doubts_.data(), doubt_count_}, &found_[found_count_]);
    tally_.visits += doubt_count_;
    doubt_count_ = 0;
    if constexpr (listing) {
      found_count_ += hits;
      if (found_count_ >= found_batch) deliver_found();
    } else {
      tally_.hits += hits;
    }
  }

  HWY_INLINE void deliver(std::span<const std::uint32_t> ids) {
    tally_.stopped = tally_.stopped || !receiver_->take(ids);
  }

  HWY_INLINE void deliver_found() {
    deliver({found_.data(), found_count_});
    found_count_ = 0;
  }

  HWY_NOINLINE void deliver_runs() {
    for (const Run& run : std::span(runs_.data(), run_count_)) deliver({run.ids, run.size});
    run_count_ = 0;
  }

  std::span<const OpenSearch> searches_;
  const Judge* judge_ = nullptr;
  Receiver* receiver_ = nullptr;
  Tally tally_;

  unsigned head_ = 0;
  unsigned tail_ = 0;
  unsigned block_count_ = 0;
  unsigned band_count_ = 0;
  unsigned run_count_ = 0;
  unsigned doubt_count_ = 0;
  std::size_t found_count_ = 0;
  std::array<Task, node_capacity> nodes_;
  std::array<Task, block_batch + lanes> blocks_;
  std::array<Band, band_batch> bands_;
  std::array<Run, run_batch> runs_;
  std::array<Doubt, doubt_batch> doubts_;
  std::array<std::uint32_t, found_batch + doubt_batch> found_;
};

template <bool listing, std::size_t capacity>
HWY_NOINLINE void descend_together(std::span<const Job> jobs) {
  std::array<Descent<listing>, capacity> descents;
  const std::size_t count = capacity == 1 ? 1 : jobs.size();
  for (std::size_t i = 0; i < count; ++i) descents[i].start(jobs[i]);
  for (bool busy = true; busy;) {
    busy = false;
    for (std::size_t i = 0; i < count; ++i) busy |= descents[i].step();
  }
  for (std::size_t i = 0; i < count; ++i) *jobs[i].tally = descents[i].finish();
}

inline void descend(std::span<const Job> jobs) {
  const bool listing = jobs.front().receiver != nullptr;
  // A lone query needs an eighth of the stack.
  if (jobs.size() == 1) return listing ? descend_together<true, 1>(jobs) : descend_together<false, 1>(jobs);
  return listing ? descend_together<true, max_jobs>(jobs) : descend_together<false, max_jobs>(jobs);
}

}  // namespace mullion::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
