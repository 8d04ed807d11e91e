#include "mullion/dynamic_segment_index.hpp"

#include <algorithm>
#include <array>

#include "engine/geometry/checks.hpp"
#include "engine/index/shape_index.hpp"
#include "engine/index/waiting_segments.hpp"
#include "engine/trees/forest.hpp"

namespace mullion {
namespace {

using detail::IndexedSegments;
using detail::no_id;
using detail::WaitingSegments;

/// One tree of a `Forest`. Its index never changes, so copies share that.
class Part {
 public:
  using Value = Segment;
  static constexpr std::size_t waiting_room = WaitingSegments::capacity;

  explicit Part(detail::ForestRows<Segment> segments)
      : stored_(IndexedSegments::build(segments.values)), ids_(std::move(segments.ids)), size_(ids_.size()) {}

  [[nodiscard]] std::span<const std::uint32_t> ids() const { return ids_; }
  [[nodiscard]] std::size_t size() const { return size_; }

  void erase(std::uint32_t position) {
    ids_[position] = no_id;
    --size_;
  }

  void add_to(detail::ForestRows<Segment>& rows) const {
    const auto segments = index().shapes();
    for (std::size_t position = 0; position < ids_.size(); ++position) {
      if (ids_[position] == no_id) continue;
      rows.values.push_back(segments[position]);
      rows.ids.push_back(ids_[position]);
    }
  }

  [[nodiscard]] std::size_t memory_bytes() const { return stored_.bytes().size() + ids().size_bytes(); }

  [[nodiscard]] std::size_t count(const Box& window) const {
    if (size_ == ids_.size()) return index().count(window);
    std::size_t count = 0;
    detail::ReceiverOf counter([&](std::span<const std::uint32_t> positions) {
      for (const std::uint32_t position : positions) count += ids_[position] != no_id ? 1 : 0;
      return true;
    });
    index().search(window, &counter);
    return count;
  }

  /// Its hits are positions in `ids()`.
  [[nodiscard]] IndexedSegments index() const { return IndexedSegments(stored_.view()); }

 private:
  detail::Blob stored_;
  std::vector<std::uint32_t> ids_;
  std::size_t size_;
};

/// Appends the hits, with `no_id` for the erased ones. A part's ids are fetched while the later ones are
/// searched.
void append_hits(std::span<const Part> parts, const WaitingSegments& waiting, const Box& window,
                 std::vector<std::uint32_t>& ids) {
  if (parts.empty()) return waiting.scan(window, [&ids](std::uint32_t id) { ids.push_back(id); });
  const auto id_at = parts.front().ids();
  const std::size_t begin = ids.size();
  parts.front().index().query(window, ids);
  const std::size_t end = ids.size();
  for (std::size_t i = begin; i < std::min(end, begin + 32); ++i) __builtin_prefetch(&id_at[ids[i]]);
  append_hits(parts.subspan(1), waiting, window, ids);
  for (std::size_t i = begin; i < end; ++i) ids[i] = id_at[ids[i]];
}

}  // namespace

struct DynamicSegmentIndex::State : detail::Forest<Part, WaitingSegments> {
  using Forest::Forest;
};

DynamicSegmentIndex::DynamicSegmentIndex() : DynamicSegmentIndex(std::span<const Segment>()) {}

DynamicSegmentIndex::DynamicSegmentIndex(std::span<const Segment> segments) {
  detail::check_segments(segments);
  state_ = std::make_unique<State>(1, segments);
}

DynamicSegmentIndex::DynamicSegmentIndex(const DynamicSegmentIndex& other)
    : state_(std::make_unique<State>(*other.state_)) {}

DynamicSegmentIndex& DynamicSegmentIndex::operator=(const DynamicSegmentIndex& other) {
  *this = DynamicSegmentIndex(other);
  return *this;
}

DynamicSegmentIndex::DynamicSegmentIndex(DynamicSegmentIndex&& other) noexcept = default;
DynamicSegmentIndex& DynamicSegmentIndex::operator=(DynamicSegmentIndex&& other) noexcept = default;
DynamicSegmentIndex::~DynamicSegmentIndex() = default;

std::uint32_t DynamicSegmentIndex::insert(const Segment& segment) {
  detail::check_new_item(std::array{segment.a.x, segment.a.y, segment.b.x, segment.b.y}, "segment");
  return state_->insert({&segment, 1});
}

bool DynamicSegmentIndex::erase(std::uint32_t id) { return state_->erase(id); }

bool DynamicSegmentIndex::contains(std::uint32_t id) const { return state_->contains(id); }

void DynamicSegmentIndex::query(const Box& window, std::vector<std::uint32_t>& ids) const {
  detail::checked_window(window);
  ids.clear();
  append_hits(state_->trees(), state_->waiting(), window, ids);
  std::erase(ids, no_id);
}

std::size_t DynamicSegmentIndex::count(const Box& window) const {
  detail::checked_window(window);
  std::size_t count = 0;
  for (const Part& part : state_->trees()) count += part.count(window);
  state_->waiting().scan(window, [&count](std::uint32_t /*id*/) { ++count; });
  return count;
}

std::size_t DynamicSegmentIndex::size() const { return state_->size(); }
std::size_t DynamicSegmentIndex::memory_bytes() const { return state_->memory_bytes(); }

}  // namespace mullion
