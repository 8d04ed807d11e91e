#include "mullion/dynamic_segment_index.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "engine/geometry/segment.hpp"
#include "engine/index/checks.hpp"
#include "engine/index/shape_index.hpp"
#include "engine/kernels/double_pair.hpp"
#include "engine/trees/forest.hpp"

namespace mullion {
namespace {

using detail::no_id;
using detail::SegmentTrees;

/// One tree of a `Forest`. Its index never changes, so copies share that.
class Part {
 public:
  using Value = Segment;
  static constexpr std::size_t waiting_room = 512;

  explicit Part(detail::Rows<Segment> segments)
      : stored_(SegmentTrees::build(segments.values)), ids_(std::move(segments.ids)), size_(ids_.size()) {}

  [[nodiscard]] std::span<const std::uint32_t> ids() const { return ids_; }
  [[nodiscard]] std::size_t size() const { return size_; }

  void erase(std::uint32_t position) {
    ids_[position] = no_id;
    --size_;
  }

  void add_to(detail::Rows<Segment>& rows) const {
    const auto segments = index().shapes();
    for (std::size_t position = 0; position < ids_.size(); ++position) {
      if (ids_[position] == no_id) continue;
      rows.values.push_back(segments[position]);
      rows.ids.push_back(ids_[position]);
    }
  }

  [[nodiscard]] std::size_t memory_bytes() const { return stored_.bytes().size() + ids().size_bytes(); }

  void query(const Box& window, std::vector<std::uint32_t>& ids) const {
    std::size_t kept = ids.size();
    index().query(window, ids);
    for (const std::uint32_t position : std::span(ids).subspan(kept)) {
      const std::uint32_t id = ids_[position];
      ids[kept] = id;
      kept += id != no_id ? 1 : 0;
    }
    ids.resize(kept);
  }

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

 private:
  [[nodiscard]] SegmentTrees index() const { return SegmentTrees(stored_.view()); }

  detail::Blob stored_;
  std::vector<std::uint32_t> ids_;
  std::size_t size_;
};

/// Calls `found(id)` for each of a few segments that meets the window.
template <class Found>
void scan(const detail::Rows<Segment>& segments, const Box& window, Found found) {
  const detail::DoublePair min{window.min.x, window.min.y};
  const detail::DoublePair max{window.max.x, window.max.y};
  for (std::size_t i = 0; i < segments.size(); ++i) {
    const Segment& segment = segments.values[i];
    const auto a = std::bit_cast<detail::DoublePair>(segment.a);
    const auto b = std::bit_cast<detail::DoublePair>(segment.b);
    const auto gap = detail::greater(detail::lesser(a, b) - max, min - detail::greater(a, b));
    if (std::max(gap[0], gap[1]) <= 0 && detail::meets(segment, window)) found(segments.ids[i]);
  }
}

}  // namespace

struct DynamicSegmentIndex::State : detail::Forest<Part> {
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
  for (const Part& part : state_->trees()) part.query(window, ids);
  scan(state_->waiting(), window, [&ids](std::uint32_t id) { ids.push_back(id); });
}

std::size_t DynamicSegmentIndex::count(const Box& window) const {
  detail::checked_window(window);
  std::size_t count = 0;
  for (const Part& part : state_->trees()) count += part.count(window);
  scan(state_->waiting(), window, [&count](std::uint32_t /*id*/) { ++count; });
  return count;
}

std::size_t DynamicSegmentIndex::size() const { return state_->size(); }
std::size_t DynamicSegmentIndex::memory_bytes() const { return state_->memory_bytes(); }

}  // namespace mullion
