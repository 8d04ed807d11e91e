// A few lists of a range tree's leaves, and the blocks in them that lie at or near a y.
//
// These lists are all of one format and seldom high, so a node or block is named by one integer, and a
// vector queues all chosen children at once.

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
#include <limits>
#include <span>

#include "engine/kernels/filters-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mullion::detail::HWY_NAMESPACE {

class LeafLists {
 public:
  /// The number of a list, above that of a block in it. A node goes by the name of its first block.
  using Name = std::uint32_t;

  static constexpr unsigned capacity = 16;
  static constexpr unsigned max_blocks = 1024;

  explicit LeafLists(BlobView blob) : blob_(blob) {}

  [[nodiscard]] unsigned size() const { return size_; }
  [[nodiscard]] std::size_t visits() const { return visits_; }

  /// Whether some list was too high to be added, which takes a strip of more than 131,072 entries.
  [[nodiscard]] bool lacks_one() const { return lacks_one_; }

  void clear() { size_ = 0; }

  /// Leaves out an empty one.
  HWY_INLINE void add(List list) {
    if (list.size == 0) return;
    const unsigned height = list.height();
    lacks_one_ |= height > highest;
    if (height > highest) return;
    const Columns* const blocks = blob_[list.blocks(format)].data();
    lists_[size_++] = {blob_[list.nodes(format)].data(), blocks,
                       reinterpret_cast<const std::uint32_t*>(blocks) - list.ids().count, list.size - 1,
                       height};
  }

  /// Finds the blocks that may meet the range, breadth first. Gives up if a level has more than `limit`.
  HWY_INLINE bool find_blocks(float low, float high, unsigned limit) {
    std::array<unsigned, highest + 1> counts{};
    for (unsigned i = 0; i < size_; ++i) {
      const unsigned height = lists_[i].height;
      const unsigned second_root = 1U << (lane_bits * height);
      Name* const roots = &levels_[height][counts[height]];
      roots[0] = first_of(i);
      roots[1] = first_of(i) + second_root;
      counts[height] += 1 + (lists_[i].last / lanes >> (lane_bits * height));
    }
    const bool fits = expand<3>(counts, low, high, limit) && expand<2>(counts, low, high, limit) &&
                      expand<1>(counts, low, high, limit);
    block_count_ = counts[0];
    visits_ += counts[0];
    return fits;
  }

  [[nodiscard]] std::span<const Name> blocks() const { return {levels_[0].data(), block_count_}; }

  /// For each list its first block that reaches up to `y`, or else its last.
  HWY_INLINE void find_blocks_at(float y, Name* names) const {
    unsigned height = 0;
    for (unsigned i = 0; i < size_; ++i) {
      names[i] = first_of(i);
      height = std::max(height, lists_[i].height);
    }
    for (; height > 0; --height) {
      for (unsigned i = 0; i < size_; ++i) {
        if (lists_[i].height >= height) names[i] = child_at(names[i], height, y);
      }
    }
  }

  static unsigned list_of(Name name) { return name >> number_bits; }
  static unsigned number_of(Name name) { return name % (1U << number_bits); }

  [[nodiscard]] unsigned last_number(Name name) const { return list(name).last / lanes; }
  [[nodiscard]] const Columns* block(Name name) const {
    return list(name).blocks + std::size_t{number_of(name)} * columns_per_block(format);
  }
  [[nodiscard]] const std::uint32_t* ids(Name name) const {
    return list(name).ids + std::size_t{number_of(name)} * lanes;
  }

  /// The entries of a block, or the children of a node. Going by the size keeps a damaged list within bounds.
  [[nodiscard]] unsigned lanes_used(Name name, unsigned height = 0) const {
    return std::min((list(name).last - number_of(name) * lanes) >> (lane_bits * height), lanes - 1) + 1;
  }
  [[nodiscard]] std::uint32_t lanes_in_use(Name name, unsigned height = 0) const {
    return (1U << lanes_used(name, height)) - 1;
  }

  HWY_INLINE void prefetch(Name name) const {
    const Columns* const at = block(name);
    for (const Columns* columns : {at, at + 1}) {
      __builtin_prefetch(&columns->first);
      __builtin_prefetch(&columns->second);
    }
    __builtin_prefetch(ids(name));
  }

 private:
  static constexpr ListFormat format = ListFormat::boxes;
  static constexpr unsigned highest = 3;
  static constexpr unsigned number_bits = 28;
  static_assert(capacity <= 1U << (32 - number_bits));

  struct OpenList {
    const Columns* nodes;
    const Columns* blocks;
    const std::uint32_t* ids;
    std::uint32_t last;  ///< The position of its last entry.
    unsigned height;
  };

  static Name first_of(unsigned list) { return list << number_bits; }
  [[nodiscard]] const OpenList& list(Name name) const { return lists_[list_of(name)]; }

  [[nodiscard]] HWY_INLINE std::uint32_t children_meeting(Name name, unsigned height, float low,
                                                          float high) const {
    // Which block is next isn't known yet, but its page is, and a TLB miss costs as much as a cache miss.
    if (height == 1) __builtin_prefetch(block(name + lanes / 2));
    // In preorder a node follows its ancestors, and the whole subtrees of each height to its left.
    unsigned before = list(name).height - height;
    for (unsigned level = 1; level <= highest; ++level) before += number_of(name) >> (lane_bits * level);
    std::uint32_t chosen = 0;
    for (unsigned lane = 0; lane < lanes; lane += hn::Lanes(FloatTag()))
      chosen |= bits(ranges(list(name).nodes[before], lane).may_meet(low, high)) << lane;
    return chosen & lanes_in_use(name, height);
  }

  [[nodiscard]] HWY_INLINE Name child_at(Name name, unsigned height, float y) const {
    constexpr float unbounded = std::numeric_limits<float>::infinity();
    const unsigned second_root = 1U << (lane_bits * height);
    std::uint32_t above = children_meeting(name, height, y, unbounded);
    if (above == 0 && height == list(name).height && last_number(name) >= second_root) {
      name += second_root;
      above = children_meeting(name, height, y, unbounded);
    }
    const unsigned lane = std::countr_zero(above | 1U << (lanes_used(name, height) - 1));
    return name + (lane << (lane_bits * (height - 1)));
  }

  template <unsigned height>
  HWY_INLINE bool expand(std::array<unsigned, highest + 1>& counts, float low, float high, unsigned limit) {
    const hn::RebindToUnsigned<FloatTag> tag;
    const unsigned width = hn::Lanes(tag);
    constexpr int shift = lane_bits * (height - 1);
    unsigned count = counts[height - 1];
    for (const Name name : std::span(levels_[height].data(), counts[height])) {
      const std::uint32_t chosen = children_meeting(name, height, low, high);
      for (unsigned lane = 0; lane < lanes; lane += width) {
        const std::uint32_t part = (chosen >> lane) & ((1U << width) - 1);
        const auto children = hn::Add(hn::Set(tag, name), hn::ShiftLeft<shift>(hn::Iota(tag, lane)));
        hn::StoreU(compressed(tag, children, part), tag, &levels_[height - 1][count]);
        count += hwy::PopCount(part);
      }
      if (count > limit) return false;
    }
    visits_ += counts[height];
    counts[height - 1] = count;
    return true;
  }

  BlobView blob_;
  unsigned size_ = 0;
  unsigned block_count_ = 0;
  bool lacks_one_ = false;
  std::size_t visits_ = 0;
  std::array<OpenList, capacity> lists_;
  std::array<std::array<Name, max_blocks + lanes>, highest + 1> levels_;
};

}  // namespace mullion::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
