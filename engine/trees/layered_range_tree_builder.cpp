// Builds a layered range tree: sorts once for each axis, and deals that order out to the nodes.

#include <algorithm>
#include <numeric>
#include <string>
#include <utility>

#include "engine/parallel/tasks.hpp"
#include "engine/trees/layered_range_tree.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {

class LayeredRangeTree::Builder {
 public:
  explicit Builder(LayeredRangeTree& tree) : tree_(tree), size_(tree.size()), orders_(tree.dimension_) {}

  void build() {
    unsigned bits = leaf_bits;
    while ((std::size_t{1} << bits) < size_) bits += 2;
    check_room((bits - leaf_bits) / 2 + 1);
    for_each(orders_.size(), [this](std::size_t axis) { sort(axis); });
    tree_.root_.bits = bits;
    tree_.root_.ids = Array<std::uint32_t>(orders_.front());
    complete(tree_.root_, 0, true);
  }

 private:
  using Positions = std::vector<std::uint32_t>;

  /// The number of layers grows so quickly with the dimension that a small input could exhaust any memory.
  void check_room(unsigned levels) const {
    constexpr double max_bytes = 0x1p34;
    const auto size = static_cast<double>(size_);
    double layers = 1;
    double bytes = 0;
    for (std::size_t axis = 0; axis < tree_.dimension_; ++axis) {
      const bool in_cascade = axis != 0 && axis + 1 == tree_.dimension_;
      bytes += layers * (size * (in_cascade ? 5 : 12) + sizeof(Layer));
      layers *= static_cast<double>(levels + axis) / static_cast<double>(axis + 1);
    }
    if (bytes > max_bytes) {
      throw InputError("a range tree of " + std::to_string(size_) + " points in " +
                       std::to_string(tree_.dimension_) +
                       " dimensions would exceed 16 GiB; a k-d tree takes linear space");
    }
  }

  void for_each(std::size_t count, const std::function<void(std::size_t)>& task) const {
    if (size_ > stretch_size / 16) return for_each_task(count, task);
    for (std::size_t i = 0; i < count; ++i) task(i);
  }

  /// There is one zero, as `strip_of` needs.
  [[nodiscard]] double coordinate(std::uint32_t id, std::size_t axis) const {
    return tree_.coordinates_[id * tree_.dimension_ + axis] + 0.0;
  }

  void sort(std::size_t axis) {
    std::vector<std::pair<double, std::uint32_t>> keyed(size_);
    for (std::uint32_t id = 0; id < size_; ++id) keyed[id] = {coordinate(id, axis), id};
    std::sort(keyed.begin(), keyed.end());
    orders_[axis].reserve(size_);
    for (const auto& [key, id] : keyed) orders_[axis].push_back(id);
  }

  /// Adds the rest to a layer that has its ids.
  void complete(Layer& layer, std::size_t axis, bool is_searched) const {
    if (is_searched) {
      layer.keys = Array<double>(size_);
      for (std::size_t i = 0; i < size_; ++i) layer.keys[i] = coordinate(layer.ids[i], axis);
    }
    if (axis + 1 == tree_.dimension_) return add_sums(layer);
    add_next(layer, axis + 1);
    for_each(layer.next.size(), [&](std::size_t level) {
      complete(layer.next[level], axis + 1, level == 0 || axis + 2 < tree_.dimension_);
    });
  }

  void add_sums(Layer& layer) const {
    if (!tree_.has_weights()) return;
    constexpr std::size_t block = PartialSums::fan_out;
    std::vector<double> totals(size_ / block);
    for (std::size_t i = 0; i < totals.size(); ++i)
      totals[i] = sum_of(tree_.weights_.view(), layer.ids.view().subspan(i * block, block));
    layer.sums = PartialSums(std::move(totals));
  }

  void add_next(Layer& layer, std::size_t next_axis) const {
    Positions positions = in_order_of(layer, next_axis);
    Positions spare(size_);
    for (unsigned bits = layer.bits;; --bits) {
      if ((layer.bits - bits) % 2 == 0) {
        Layer& next = layer.next.emplace_back();
        next.bits = bits;
        next.ids = Array<std::uint32_t>(size_);
        for (std::size_t i = 0; i < size_; ++i) next.ids[i] = layer.ids[positions[i]];
      }
      if (bits == leaf_bits) return;
      if (next_axis + 1 == tree_.dimension_) layer.bridges.push_back(bridges_of(positions, bits));
      deal(positions, bits - 1, spare);
      positions.swap(spare);
    }
  }

  /// The layer's positions, with each of its groups in the order of another axis.
  [[nodiscard]] Positions in_order_of(const Layer& layer, std::size_t axis) const {
    Positions position_of(size_);
    for (std::uint32_t i = 0; i < size_; ++i) position_of[layer.ids[i]] = i;
    Positions positions(size_);
    for (std::size_t i = 0; i < size_; ++i) positions[i] = position_of[orders_[axis][i]];
    deal(positions, layer.bits, position_of);
    return position_of;
  }

  /// Moves each position into its own node of 2^bits, and keeps their order within the nodes.
  void deal(const Positions& positions, unsigned bits, Positions& dealt) const {
    std::vector<std::size_t> ends((size_ >> bits) + 1);
    for (std::size_t node = 0; node < ends.size(); ++node) ends[node] = node << bits;
    for (const std::size_t position : positions) dealt[ends[position >> bits]++] = position;
  }

  [[nodiscard]] Array<Bridge> bridges_of(const Positions& positions, unsigned bits) const {
    Array<Bridge> bridges(size_ / 32 + 1);
    for (std::size_t i = 0; i < size_; ++i)
      bridges[i / 32].go_right |= ((positions[i] >> (bits - 1)) & 1U) << (i % 32);
    for (std::size_t i = 1; i < bridges.size(); ++i)
      bridges[i].went_right = bridges[i - 1].went_right + std::popcount(bridges[i - 1].go_right);
    return bridges;
  }

  LayeredRangeTree& tree_;
  std::size_t size_;
  std::vector<std::vector<std::uint32_t>> orders_;  // The ids, for each axis.
};

LayeredRangeTree::LayeredRangeTree(std::size_t dimension, std::span<const double> coordinates,
                                   std::span<const double> weights)
    : dimension_(dimension), coordinates_(coordinates), weights_(weights) {
  Builder(*this).build();
}

}  // namespace mullion::detail
