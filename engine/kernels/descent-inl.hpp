// Walks many lists at once, a height at a time.
//
// Nothing is read as soon as its address is known: it is prefetched and queued, and by the time its turn
// comes it has arrived. The loop over a queue calls nothing, so its state stays in registers.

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
#include <utility>

#include "engine/kernels/harvest-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mullion::detail::HWY_NAMESPACE {

template <bool listing>
class Descent {
 public:
  /// Visits the roots, and returns a height that no waiting node exceeds.
  HWY_INLINE unsigned start(const Job& job) {
    searches_ = job.searches.data();
    harvest_.start(job);
    unsigned top = 0;
    for (std::uint32_t index = 0, count = job.searches.size(); index < count; ++index) {
      const OpenSearch& search = job.searches[index];
      const unsigned below = std::max<unsigned>(search.height, 1) - 1;
      Task* const end = &queues_[below][counts_[below]];
      counts_[below] += visit_roots(search, index, end) - end;
      top = std::max(top, below);
      if (counts_[below] >= task_batch) visit_full(below);
    }
    return top;
  }

  /// Empties the queue of a height. One below that fills up is emptied on the way.
  HWY_INLINE void visit(unsigned height) {
    if (counts_[height] == 0) return;
    const std::span<const Task> tasks(queues_[height].data(), std::exchange(counts_[height], 0));
    if (height == 0) return harvest_.take_blocks(tasks);
    height == 1 ? visit_nodes<true>(tasks, 1) : visit_nodes<false>(tasks, height);
  }

  HWY_INLINE Tally finish() {
    visit(0);
    return harvest_.finish();
  }

 private:
  /// The children of a node that lie within the window's y-range.
  struct Within {
    const Task* node;
    std::uint32_t children;
  };

  static HWY_INLINE Task block_task(const OpenSearch& search, std::uint32_t index, std::uint32_t first) {
    const Columns* const at = search.block_at(first);
    prefetch(at[0]);
    __builtin_prefetch(&at[search.reads_low_x].first);
    __builtin_prefetch(&at[search.reads_high_x].second);
    if constexpr (listing) __builtin_prefetch(search.ids + first);
    return {at, first, index};
  }

  static HWY_INLINE Task node_task(const OpenSearch& search, std::uint32_t index, std::uint32_t first,
                                   const Columns* at, unsigned height) {
    prefetch(at[0]);
    prefetch(at[search.node_shift]);
    // Which block is next isn't known yet, but its page is, and a TLB miss costs as much as a cache miss.
    if (height == 1) __builtin_prefetch(search.block_at(first + lanes * lanes / 2));
    return {at, first, index};
  }

  template <bool over_blocks>
  static HWY_INLINE Task* queue_children(Task* end, const OpenSearch& search, Task node, unsigned height,
                                         std::uint32_t chosen) {
    for (; chosen != 0; chosen &= chosen - 1) {
      const std::uint32_t lane = std::countr_zero(chosen);
      const std::uint32_t first = node.first + (lane << (lane_bits * height));
      const std::size_t skipped = nodes_before_child(lane, height);
      *end++ = over_blocks ? block_task(search, node.search, first)
                           : node_task(search, node.search, first, node.at + (skipped << search.node_shift),
                                       height - 1);
    }
    return end;
  }

  /// Two roots act as one node with twice the lanes. Queues their children, or themselves if they are blocks.
  HWY_INLINE Task* visit_roots(const OpenSearch& search, std::uint32_t index, Task* end) {
    if (search.height == 0) {
      *end++ = block_task(search, index, 0);
      if (search.size > lanes) *end++ = block_task(search, index, lanes);
      return end;
    }
    const Task root{search.nodes, 0, index};
    const unsigned shift = lane_bits * search.height;
    const std::uint32_t last_lane = search.last_root_lane();
    Verdict verdict = filter_node(root.at, search);
    if (last_lane >= lanes) {
      const Verdict second = filter_node(search.last_root(), search);
      verdict.maybe |= second.maybe << lanes;
      verdict.sure |= second.sure << lanes;
    }
    harvest_.count_visits(1 + last_lane / lanes);
    const std::uint32_t in_use = (2U << last_lane) - 1;
    const std::uint32_t partly = verdict.maybe & ~verdict.sure & in_use;
    end = search.height == 1 ? queue_children<true>(end, search, root, 1, partly)
                             : queue_children<false>(end, search, root, search.height, partly);
    if ((verdict.sure & in_use) != 0) harvest_.take_subtrees(root, shift, verdict.sure & in_use);
    return end;
  }

  template <bool over_blocks>
  HWY_NOINLINE void visit_nodes(std::span<const Task> tasks, unsigned given_height) {
    const unsigned height = over_blocks ? 1 : given_height;  // A constant where it can be.
    const unsigned shift = lane_bits * height;
    const OpenSearch* const searches = searches_;
    Task* const below = queues_[height - 1].data();
    std::array<Within, task_capacity + 1> within;
    harvest_.count_visits(tasks.size());
    for (const Task *task = tasks.data(), *last = task + tasks.size(); task != last && !harvest_.stopped();) {
      Task* end = below + counts_[height - 1];
      Within* within_end = within.data();
      for (; task != last && end < below + task_batch; ++task) {
        const auto [node, first, index] = *task;
        const OpenSearch& search = searches[index];
        const Verdict verdict = filter_node(node, search);
        const std::uint32_t in_use = lanes_in_use(search, first, shift);
        *within_end = {task, verdict.sure & in_use};
        within_end += (verdict.sure & in_use) != 0;
        end = queue_children<over_blocks>(end, search, {node, first, index}, height,
                                          verdict.maybe & ~verdict.sure & in_use);
      }
      counts_[height - 1] = end - below;
      for (const Within& some : std::span(within.data(), within_end))
        harvest_.take_subtrees(*some.node, shift, some.children);
      if (end >= below + task_batch) visit_full(height - 1);
    }
  }

  /// Out of line, since it recurses.
  HWY_NOINLINE void visit_full(unsigned height) { visit(height); }

  const OpenSearch* searches_ = nullptr;
  std::array<std::uint32_t, max_height> counts_{};
  std::array<std::array<Task, task_capacity>, max_height> queues_;
  Harvest<listing> harvest_;
};

template <bool listing, std::size_t capacity>
HWY_NOINLINE void descend_together(std::span<const Job> jobs) {
  std::array<Descent<listing>, capacity> descents;
  const std::size_t count = capacity == 1 ? 1 : jobs.size();
  unsigned height = 0;
  for (std::size_t i = 0; i < count; ++i) height = std::max(height, descents[i].start(jobs[i]));
  for (; height != 0; --height) {
    for (std::size_t i = 0; i < count; ++i) descents[i].visit(height);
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
