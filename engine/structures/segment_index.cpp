#include "mullion/segment_index.hpp"

#include <algorithm>

#include "engine/geometry/checks.hpp"
#include "engine/index/shape_index.hpp"
#include "engine/nearest/nearest_segments.hpp"
#include "engine/parallel/tasks.hpp"
#include "engine/polygon/polygon_query.hpp"

namespace mullion {
namespace {

using detail::BlobView;
using detail::checked_window;
using detail::IndexedSegments;

/// Calls `work(first, some)` for consecutive shares of the windows, in parallel.
template <class Work>
void share_out(std::span<const Box> windows, Work work) {
  for (const Box& window : windows) checked_window(window);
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
  auto blob = std::make_shared<const detail::Blob>(IndexedSegments::build(segments));
  bytes_ = blob->bytes();
  owner_ = std::move(blob);
}

void SegmentIndex::query(const Box& window, std::vector<std::uint32_t>& ids) const {
  ids.clear();
  IndexedSegments(BlobView(bytes_)).query(checked_window(window), ids);
}

std::size_t SegmentIndex::count(const Box& window) const {
  return IndexedSegments(BlobView(bytes_)).count(checked_window(window));
}

bool SegmentIndex::visit_runs(const Box& window,
                              const std::function<bool(std::span<const std::uint32_t>)>& visitor) const {
  detail::ReceiverOf receiver(std::cref(visitor));
  return !IndexedSegments(BlobView(bytes_)).search(checked_window(window), &receiver).stopped;
}

void SegmentIndex::query_batch(std::span<const Box> windows, const BatchSink& sink) const {
  share_out(windows, [&](std::size_t first, std::span<const Box> some) {
    IndexedSegments(BlobView(bytes_)).query_each(some, [&](std::size_t i, auto ids) {
      sink(first + i, ids);
    });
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
    IndexedSegments(BlobView(bytes_)).count_each(some, std::span(counts).subspan(first));
  });
  return counts;
}

void SegmentIndex::query(const PolygonWindow& window, std::vector<std::uint32_t>& ids) const {
  ids.clear();
  detail::query_polygon(*detail::PreparedPolygon::of(window), Match::touches,
                        IndexedSegments(BlobView(bytes_)), ids);
}

std::size_t SegmentIndex::count(const PolygonWindow& window) const {
  std::vector<std::uint32_t> ids;
  query(window, ids);
  return ids.size();
}

void SegmentIndex::nearest(const Point& point, std::size_t k, std::vector<Neighbour>& neighbours,
                           double max_distance) const {
  const Point origin{detail::checked_position(point.x), detail::checked_position(point.y)};
  if (!(max_distance >= 0)) throw UsageError("a maximum distance is negative or NaN");
  detail::NearestSet nearest(k, max_distance, neighbours);
  if (k == 0) return;
  detail::find_nearest_segments(BlobView(bytes_), origin, nearest);
  nearest.finish();
}

std::span<const Segment> SegmentIndex::segments() const { return IndexedSegments(BlobView(bytes_)).shapes(); }

}  // namespace mullion
