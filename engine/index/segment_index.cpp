#include "mullion/segment_index.hpp"

#include <algorithm>

#include "engine/geometry/box.hpp"
#include "engine/index/shape_index.hpp"
#include "engine/parallel/tasks.hpp"

namespace mullion {
namespace {

using detail::BlobView;
using detail::SegmentTrees;

const Box& checked(const Box& window) {
  if (!detail::is_finite(window.min) || !detail::is_finite(window.max)) {
    throw UsageError("a window has a coordinate that is NaN or infinite");
  }
  if (detail::is_empty(window))
    throw UsageError("a window's lower left corner is right of or above its upper right");
  return window;
}

/// Calls `work(first, some)` for consecutive shares of the windows, in parallel.
template <class Work>
void share_out(std::span<const Box> windows, Work work) {
  for (const Box& window : windows) checked(window);
  // Enough tasks to balance a few large windows, and few enough that each reuses its buffers.
  const std::size_t tasks = detail::thread_count() == 1 ? 1 : 16 * detail::thread_count();
  const std::size_t share = windows.size() / tasks + 1;
  detail::for_each_task((windows.size() + share - 1) / share, [&](std::size_t task) {
    const std::size_t first = task * share;
    work(first, windows.subspan(first, std::min(share, windows.size() - first)));
  });
}

}  // namespace

SegmentIndex::SegmentIndex() : SegmentIndex(std::span<const Segment>()) {}

SegmentIndex::SegmentIndex(std::span<const Segment> segments) {
  auto blob = std::make_shared<const detail::Blob>(SegmentTrees::build(segments));
  bytes_ = blob->bytes();
  owner_ = std::move(blob);
}

void SegmentIndex::query(const Box& window, std::vector<std::uint32_t>& ids) const {
  ids.clear();
  SegmentTrees(BlobView(bytes_)).query(checked(window), ids);
}

std::size_t SegmentIndex::count(const Box& window) const {
  return SegmentTrees(BlobView(bytes_)).count(checked(window));
}

bool SegmentIndex::visit_runs(const Box& window,
                              const std::function<bool(std::span<const std::uint32_t>)>& visitor) const {
  detail::ReceiverOf receiver(std::cref(visitor));
  return !SegmentTrees(BlobView(bytes_)).search(checked(window), &receiver).stopped;
}

void SegmentIndex::query_batch(std::span<const Box> windows, const BatchSink& sink) const {
  share_out(windows, [&](std::size_t first, std::span<const Box> some) {
    SegmentTrees(BlobView(bytes_)).query_each(some, [&](std::size_t i, auto ids) { sink(first + i, ids); });
  });
}

std::vector<std::vector<std::uint32_t>> SegmentIndex::query_batch(std::span<const Box> windows) const {
  std::vector<std::vector<std::uint32_t>> hits(windows.size());
  query_batch(windows,
              [&hits](std::size_t window, auto ids) { hits[window].assign(ids.begin(), ids.end()); });
  return hits;
}

std::vector<std::size_t> SegmentIndex::count_batch(std::span<const Box> windows) const {
  std::vector<std::size_t> counts(windows.size());
  share_out(windows, [&](std::size_t first, std::span<const Box> some) {
    SegmentTrees(BlobView(bytes_)).count_each(some, std::span(counts).subspan(first));
  });
  return counts;
}

std::span<const Segment> SegmentIndex::segments() const { return SegmentTrees(BlobView(bytes_)).shapes(); }

}  // namespace mullion
