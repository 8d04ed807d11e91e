// Which segments meet a window? Exact for all finite doubles, in O(log² n + k).
//
//   std::vector<mullion::Segment> segments = {{{0.0, 0.0}, {4.0, 3.0}}};
//   const mullion::SegmentIndex index(segments);
//   std::vector<std::uint32_t> ids;
//   index.query({{1.0, 1.0}, {2.0, 2.0}}, ids);  // ids is now {0}
//
// To learn how many there are, `count` is cheaper; to learn whether there is any, stop a `visit` at once.
// Building costs as much as dozens of scans of the segments, so for a few windows just scan.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

#include "mullion/error.hpp"
#include "mullion/geometry.hpp"
#include "mullion/neighbour.hpp"
#include "mullion/polygon_window.hpp"

namespace mullion {

/// Immutable, cheap to copy, and safe to query from many threads.
///
/// A window is closed and may be a line or a point. One that isn't finite, or whose `min` exceeds its `max`,
/// is refused with a UsageError. An id is a position in the segments that the index was built from. Each hit
/// comes once, in an order that depends on the segments and the window alone.
class SegmentIndex {
 public:
  /// An index of nothing.
  SegmentIndex();

  /// Copies the segments and builds in parallel, within the calling thread's oneTBB arena. Segments may
  /// cross, overlap, repeat or have no length. Throws InputError for NaN or infinity, or beyond 2^32 - 1
  /// segments.
  explicit SegmentIndex(std::span<const Segment> segments);

  /// Copies share the trees. A move is a copy too, so that no index is ever unusable.
  SegmentIndex(const SegmentIndex&) = default;
  SegmentIndex& operator=(const SegmentIndex&) = default;
  ~SegmentIndex() = default;

  /// Replaces the contents of `ids` with the hits. Reusing one vector saves its allocation.
  void query(const Box& window, std::vector<std::uint32_t>& ids) const;

  /// The number of hits, without listing them.
  [[nodiscard]] std::size_t count(const Box& window) const;

  /// Calls `visitor(id)` for each hit. A visitor that returns false stops the query, and then so does this.
  template <class Visitor>
  bool visit(const Box& window, Visitor&& visitor) const {
    return visit_runs(window, [&visitor](std::span<const std::uint32_t> ids) {
      for (const std::uint32_t id : ids) {
        if constexpr (std::is_void_v<decltype(visitor(id))>) {
          visitor(id);
        } else if (!visitor(id)) {
          return false;
        }
      }
      return true;
    });
  }

  /// Takes a window's position in a batch, and its hits, which last only for the call.
  using BatchSink = std::function<void(std::size_t window, std::span<const std::uint32_t> ids)>;

  /// `query` for each window, in parallel: `sink` is called once a window, from several threads at once.
  /// Even on one thread this is quicker than a loop, because the cache misses of several windows overlap.
  void query_batch(std::span<const Box> windows, const BatchSink& sink) const;

  /// The same, with the hits of each window kept.
  [[nodiscard]] std::vector<std::vector<std::uint32_t>> query_batch(std::span<const Box> windows) const;

  /// `count` for each window, in parallel.
  [[nodiscard]] std::vector<std::size_t> count_batch(std::span<const Box> windows) const;

  /// `query` and `count` for a polygon. They cost what lies in and along it, not what its bounds hold.
  void query(const PolygonWindow& window, std::vector<std::uint32_t>& ids) const;
  [[nodiscard]] std::size_t count(const PolygonWindow& window) const;

  /// Replaces the contents of `neighbours` with the `k` nearest segments, or as many as are within
  /// `max_distance`. The nearest comes first, and the lower id among equals. Distances are rounded.
  void nearest(const Point& point, std::size_t k, std::vector<Neighbour>& neighbours,
               double max_distance = std::numeric_limits<double>::infinity()) const;

  /// The index's own copy of the segments, as they were given.
  [[nodiscard]] std::span<const Segment> segments() const;

  [[nodiscard]] std::size_t size() const { return segments().size(); }

  /// The memory that the index holds, its segments included.
  [[nodiscard]] std::size_t memory_bytes() const { return bytes_.size(); }

 private:
  friend class SegmentSums;
  bool visit_runs(const Box& window,
                  const std::function<bool(std::span<const std::uint32_t>)>& visitor) const;

  std::shared_ptr<const void> owner_;
  std::span<const std::byte> bytes_;
};

}  // namespace mullion
