#include "mullion/segment_index.hpp"

#include <algorithm>
#include <numeric>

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

/// Enough tasks to balance a few large windows, but not one for each of a million small ones.
std::size_t windows_per_task(std::size_t windows) { return std::clamp<std::size_t>(windows / 512, 1, 256); }

/// Calls `work(task, i)` for each window i, in parallel; the windows of a task are consecutive.
template <class Work>
void for_each_window(std::size_t windows, Work work) {
  const std::size_t share = windows_per_task(windows);
  detail::for_each_task((windows + share - 1) / share, [&](std::size_t task) {
    for (std::size_t i = task * share; i < std::min(windows, (task + 1) * share); ++i) work(task, i);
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

BatchHits SegmentIndex::query_batch(std::span<const Box> windows) const {
  const SegmentTrees trees{BlobView(bytes_)};
  const std::size_t share = windows_per_task(windows.size());
  std::vector<std::vector<std::uint32_t>> parts((windows.size() + share - 1) / share);
  BatchHits hits{std::vector<std::size_t>(windows.size() + 1), {}};
  for_each_window(windows.size(), [&](std::size_t task, std::size_t i) {
    const std::size_t before = parts[task].size();
    trees.query(checked(windows[i]), parts[task]);
    hits.offsets[i + 1] = parts[task].size() - before;
  });
  std::partial_sum(hits.offsets.begin(), hits.offsets.end(), hits.offsets.begin());
  hits.ids.reserve(hits.offsets.back());
  for (const auto& part : parts) hits.ids.insert(hits.ids.end(), part.begin(), part.end());
  return hits;
}

std::vector<std::size_t> SegmentIndex::count_batch(std::span<const Box> windows) const {
  std::vector<std::size_t> counts(windows.size());
  for_each_window(windows.size(),
                  [&](std::size_t /*task*/, std::size_t i) { counts[i] = count(windows[i]); });
  return counts;
}

std::span<const Segment> SegmentIndex::segments() const { return SegmentTrees(BlobView(bytes_)).shapes(); }

}  // namespace mullion
