#include "engine/index/shape_index.hpp"

#include <array>
#include <cstring>
#include <new>

#include "engine/index/index_header.hpp"

namespace mullion::detail {
namespace {

template <class Shape>
class ExactJudge final : public Judge {
 public:
  ExactJudge(BlobView bytes, const Box& window) : bytes_(bytes), window_(window) {}

  std::size_t settle(std::span<const Doubt> doubts, std::uint32_t* hits) const override {
    const auto& header = bytes_.header<IndexHeader<Shape>>();
    const auto shapes = bytes_[header.shapes];
    for (const Doubt& doubt : doubts) __builtin_prefetch(&checked_at(shapes, doubt.id));
    std::size_t count = 0;
    for (const auto& [id, owner] : doubts) {
      const RangeItem item{bounds(shapes[id]), shape_of(shapes[id]), id};
      const auto length = [&] {
        return header.length_of(item.box, bytes_[header.anchors.cuts], bytes_[header.y_cuts]);
      };
      if (belongs_to(static_cast<Case>(owner), item, length, window_)) hits[count++] = id;
    }
    return count;
  }

 private:
  BlobView bytes_;
  const Box& window_;
};

/// One window's query, planned: every tree has named the lists to search.
template <class Shape>
class PlannedQuery {
 public:
  PlannedQuery(BlobView bytes, const Box& window, Receiver* receiver, bool with_anchors = true)
      : judge_(bytes, window), query_(bytes, judge_, receiver) {
    const auto& header = bytes.header<IndexHeader<Shape>>();
    if (is_empty(window) || !meets(header.extent, window)) return;
    if (with_anchors) plan(in_range_tree, header.anchors, window, header.frame);
    if (!header.has_long_shapes()) return;
    plan(straight_from_left, header.horizontal, window, header.frame);
    plan(straight_from_below, header.vertical, transposed(window), transposed(header.frame));
    plan(slanted_from_left, header.from_left, window, header.frame);
    plan(slanted_from_below, header.from_below, transposed(window), transposed(header.frame));
    plan(slanted_from_above, header.from_above, from_above(window), from_above(header.frame));
  }

  Query& query() { return query_; }

 private:
  template <class Tree>
  void plan(Case owner, const Tree& tree, const Box& window, const FloatFrame& frame) {
    if (tree.empty()) return;
    query_.set_tag(owner);
    tree.search(window, frame, query_);
  }

  ExactJudge<Shape> judge_;
  Query query_;
};

/// Room for up to `max_jobs` objects. Unlike std::optional's, it is never cleared.
template <class T>
class Slots {
 public:
  template <class... Arguments>
  T& make(std::size_t slot, Arguments&&... arguments) {
    static_assert(std::is_trivially_destructible_v<T>);
    return *new (&bytes_[slot * sizeof(T)]) T(std::forward<Arguments>(arguments)...);
  }

 private:
  alignas(T) std::array<std::byte, max_jobs * sizeof(T)> bytes_;
};

/// Answers the windows a few at a time, and calls `done(window, slot, tally)` for each in order.
template <class Shape, class ReceiverFor, class Done>
void search_in_groups(BlobView bytes, std::span<const Box> windows, ReceiverFor receiver_for, Done done) {
  Slots<PlannedQuery<Shape>> queries;
  std::array<Job, max_jobs> jobs;
  for (std::size_t begin = 0; begin < windows.size();) {
    // A window with many lists has misses enough of its own to overlap, and would crowd the cache.
    constexpr std::size_t max_lists = 32;
    std::size_t count = 0;
    for (std::size_t lists = 0; count < max_jobs && lists < max_lists && begin + count < windows.size();
         ++count) {
      jobs[count] =
          queries.make(count, bytes, windows[begin + count], receiver_for(count)).query().take_job();
      lists += jobs[count].searches.size();
    }
    descend(std::span(jobs).first(count));
    for (std::size_t slot = 0; slot < count; ++slot) done(begin++, slot, *jobs[slot].tally);
  }
}

}  // namespace

template <class Shape>
Tally ShapeIndex<Shape>::search(const Box& window, Receiver* receiver) const {
  PlannedQuery<Shape> planned(bytes_, window, receiver);
  planned.query().run();
  return planned.query().tally();
}

template <class Shape>
Tally ShapeIndex<Shape>::search_entering(const Box& window, Receiver* receiver) const {
  PlannedQuery<Shape> planned(bytes_, window, receiver, false);
  planned.query().run();
  return planned.query().tally();
}

template <class Shape>
void ShapeIndex<Shape>::query(const Box& window, std::vector<std::uint32_t>& ids) const {
  Appender appender(ids);
  search(window, &appender);
}

template <class Shape>
void ShapeIndex<Shape>::query_each(std::span<const Box> windows, const WindowSink& sink) const {
  // Kept from group to group, so they soon stop allocating.
  std::array<std::vector<std::uint32_t>, max_jobs> ids;
  Slots<Appender> appenders;
  search_in_groups<Shape>(
      bytes_, windows, [&](std::size_t slot) { return &appenders.make(slot, ids[slot]); },
      [&](std::size_t window, std::size_t slot, const Tally& /*tally*/) {
        sink(window, ids[slot]);
        ids[slot].clear();
      });
}

template <class Shape>
void ShapeIndex<Shape>::count_each(std::span<const Box> windows, std::span<std::size_t> counts) const {
  search_in_groups<Shape>(
      bytes_, windows, [](std::size_t /*slot*/) { return nullptr; },
      [counts](std::size_t window, std::size_t /*slot*/, const Tally& tally) {
        counts[window] = tally.hits;
      });
}

template <class Shape>
std::span<const Shape> ShapeIndex<Shape>::shapes() const {
  return bytes_[bytes_.header<IndexHeader<Shape>>().shapes];
}

template <class Shape>
const Box& ShapeIndex<Shape>::extent() const {
  return bytes_.header<IndexHeader<Shape>>().extent;
}

template class ShapeIndex<Box>;
template class ShapeIndex<Segment>;

}  // namespace mullion::detail
