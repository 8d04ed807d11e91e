// A few lists of a range tree's leaves, and the blocks in them that lie at or near a y.

// Highway includes this file once for each target.
#if defined(MULLION_KERNELS_LEAF_LISTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MULLION_KERNELS_LEAF_LISTS_INL
#undef MULLION_KERNELS_LEAF_LISTS_INL
#else
#define MULLION_KERNELS_LEAF_LISTS_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "engine/kernels/filters-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mullion::detail::HWY_NAMESPACE {

struct LeafBlock {
  const Columns* at;
  const std::uint32_t* ids;
  std::uint32_t size;
  std::uint32_t list;

  HWY_INLINE void prefetch_entries() const {
    prefetch(at[0]);
    prefetch(at[1]);
  }
};

class LeafLists {
 public:
  static constexpr unsigned capacity = 32;

  /// A bit a list.
  using Choice = std::uint32_t;

  explicit LeafLists(BlobView blob) : blob_(blob) {}

  [[nodiscard]] std::size_t visits() const { return visits_; }

  void keep_first(unsigned count) { size_ = count; }

  /// A sample of it takes this many blocks on either side of the one at its height.
  HWY_INLINE Choice add(List list, unsigned beside = 0) {
    const unsigned index = size_++;
    if (list.size == 0) return 0;
    const OpenList& open = lists_[index] = list.open(blob_, ListFormat::boxes);
    prefetch(*open.nodes);
    prefetch(*open.last_root());
    beside_[index] = beside;
    return Choice{1} << index;
  }

  /// Gives `take` the blocks that may meet the range. Returns false if there are too many to find them all.
  template <class Take>
  HWY_INLINE bool find_blocks(Choice lists, float low, float high, Take take) {
    return descend<false>(lists, low, high, take);
  }

  /// Gives `take` those that hold `y`, and each list's next above or else its last. Stops early if there are
  /// too many.
  template <class Take>
  HWY_INLINE void sample_blocks(Choice lists, float y, Take take) {
    descend<true>(lists, y, y, take);
  }

 private:
  static constexpr unsigned max_nodes = 256;

  struct Node {
    const Columns* at;
    std::uint32_t first;
    std::uint16_t list;
    std::uint16_t height;
  };

  /// A bit a child.
  struct Sides {
    std::uint32_t reach_up;
    std::uint32_t reach_down;
  };

  static HWY_INLINE Sides sides_of(const Columns& node, float low, float high) {
    Sides sides{0, 0};
    for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag())) {
      sides.reach_up |= bits(hn::Ge(load(node.second, lane), all(low))) << lane;
      sides.reach_down |= bits(hn::Le(load(node.first, lane), all(high))) << lane;
    }
    return sides;
  }

  /// Hands over the chosen children if they are blocks, or else queues them at `end`. Returns the new end.
  template <bool sampling, class Take>
  HWY_INLINE Node* follow(const Node& node, Sides sides, std::uint32_t last_lane, Node* end,
                          Take& take) const {
    const OpenList& list = lists_[node.list];
    std::uint32_t chosen = sides.reach_up & sides.reach_down;
    if constexpr (sampling) {
      const unsigned next = std::countr_zero(sides.reach_up | 1U << last_lane);
      const unsigned beside = node.height == 1 ? beside_[node.list] : 0;
      chosen |= ((std::uint64_t{2} << 2 * beside) - 1) << next >> beside;
    }
    chosen &= (2U << last_lane) - 1;
    if (node.height <= 1) {
      for (; chosen != 0; chosen &= chosen - 1) {
        const std::uint32_t first = node.first + std::countr_zero(chosen) * lanes;
        take(
            LeafBlock{list.block_at(first), list.ids + first, std::min(list.size - first, lanes), node.list});
      }
      return end;
    }
    for (; chosen != 0; chosen &= chosen - 1) {
      const unsigned lane = std::countr_zero(chosen);
      const Columns* const at = node.at + nodes_before_child(lane, node.height);
      const std::uint32_t first = node.first + (lane << (lane_bits * node.height));
      prefetch(*at);
      __builtin_prefetch(list.block_at(first + lanes * lanes / 2));  // For its page, as in a descent.
      *end++ = {at, first, node.list, static_cast<std::uint16_t>(node.height - 1)};
    }
    return end;
  }

  template <bool sampling, class Take>
  HWY_INLINE bool descend(Choice lists, float low, float high, Take& take) {
    std::array<Node, max_nodes + List::max_roots * lanes> queue;
    Node* end = queue.data();
    for (; lists != 0; lists &= lists - 1) {
      const auto index = static_cast<std::uint16_t>(std::countr_zero(lists));
      const OpenList& list = lists_[index];
      const std::uint32_t last_lane = (list.size - 1) >> (lane_bits * std::max<unsigned>(list.height, 1));
      Sides sides{~0U, ~0U};
      if (list.height != 0) {
        sides = sides_of(*list.nodes, low, high);
        const Sides second = sides_of(*list.last_root(), low, high);
        sides.reach_up |= second.reach_up << lanes;
        sides.reach_down |= second.reach_down << lanes;
      }
      end = follow<sampling>({list.nodes, 0, index, list.height}, sides, last_lane, end, take);
      if (end > &queue[max_nodes]) return false;
    }
    for (const Node* node = queue.data(); node != end; ++node) {
      const std::uint32_t last_lane =
          (lists_[node->list].size - 1 - node->first) >> (lane_bits * node->height);
      end =
          follow<sampling>(*node, sides_of(*node->at, low, high), std::min(last_lane, lanes - 1), end, take);
      if (end > &queue[max_nodes]) return false;
    }
    visits_ += end - queue.data();
    return true;
  }

  BlobView blob_;
  unsigned size_ = 0;
  std::size_t visits_ = 0;
  std::array<OpenList, capacity> lists_;
  std::array<unsigned, capacity> beside_;
};

}  // namespace mullion::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
