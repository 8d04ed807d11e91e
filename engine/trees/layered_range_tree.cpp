#include "engine/trees/layered_range_tree.hpp"

#include <algorithm>
#include <array>

#include "engine/trees/strips.hpp"

namespace mullion::detail {

/// Calls `take(ids, layer)` for runs of hits. They lie in the layer's own ids, unless that is null.
template <class Take>
class LayeredRangeTree::Search {
 public:
  Search(const LayeredRangeTree& tree, const Orthotope& window, Take take)
      : tree_(tree), window_(window), take_(take) {}

  Tally run() {
    if (tree_.size() != 0) search(tree_.root_, 0, 0);
    return tally_;
  }

 private:
  /// Positions in a layer.
  struct Range {
    std::size_t begin;
    std::size_t end;

    [[nodiscard]] bool empty() const { return begin >= end; }
  };

  /// One tree's part of the query.
  struct Walk {
    const Layer& layer;
    std::size_t axis;
    Range wanted;
  };

  [[nodiscard]] Range group(std::size_t begin, unsigned bits) const {
    return {begin, std::min(begin + (std::size_t{1} << bits), tree_.size())};
  }

  /// The part of one group that lies in the window on the layer's axis.
  Range locate(const Layer& layer, std::size_t axis, std::size_t begin) {
    const auto keys = layer.keys.view().subspan(begin, group(begin, layer.bits).end - begin);
    tally_.visits += std::size_t{2} * std::bit_width(keys.size());
    return {begin + strip_of(keys, predecessor(window_.min[axis])),
            begin + strip_of(keys, window_.max[axis])};
  }

  void search(const Layer& layer, std::size_t axis, std::size_t begin) {
    const Walk walk{layer, axis, locate(layer, axis, begin)};
    if (walk.wanted.empty()) return;
    if (layer.next.empty()) return take(layer, walk.wanted);
    const bool cascades = axis + 2 == tree_.dimension_;
    visit(walk, begin, layer.bits, cascades ? locate(layer.next.front(), axis + 1, begin) : walk.wanted);
  }

  /// In a cascade, `carried` is the part of the node that lies in the window on the last axis.
  void visit(const Walk& walk, std::size_t begin, unsigned bits, Range carried) {
    const Range node = group(begin, bits);
    const Range part{std::max(node.begin, walk.wanted.begin), std::min(node.end, walk.wanted.end)};
    if (part.empty() || carried.empty()) return;
    ++tally_.visits;
    const unsigned depth = walk.layer.bits - bits;
    const bool cascades = walk.axis + 2 == tree_.dimension_;
    if (part.begin == node.begin && part.end == node.end && depth % 2 == 0) {
      const Layer& next = walk.layer.next[depth / 2];
      return cascades ? take(next, carried) : search(next, walk.axis + 1, begin);
    }
    if (bits == leaf_bits) return scan(walk, part);

    const std::size_t middle = begin + (std::size_t{1} << (bits - 1));
    Range left = carried;
    Range right = carried;
    if (cascades) {
      // Every earlier node is full, and sent half of its entries to the right.
      const std::size_t before = sent_right(walk.layer.bridges[depth], carried.begin) - begin / 2;
      const std::size_t until = sent_right(walk.layer.bridges[depth], carried.end) - begin / 2;
      left = {carried.begin - before, carried.end - until};
      right = {middle + before, middle + until};
    }
    visit(walk, begin, bits - 1, left);
    visit(walk, middle, bits - 1, right);
  }

  static std::size_t sent_right(const Array<Bridge>& bridges, std::size_t position) {
    const Bridge& bridge = bridges[position / 32];
    return bridge.went_right + std::popcount(bridge.go_right & ((1U << (position % 32)) - 1));
  }

  void scan(const Walk& walk, Range part) {
    std::array<std::uint32_t, std::size_t{1} << leaf_bits> found;
    std::size_t count = 0;
    for (std::size_t position = part.begin; position < part.end; ++position) {
      const std::uint32_t id = walk.layer.ids[position];
      found[count] = id;
      count += window_.contains(&tree_.coordinates_[id * tree_.dimension_], walk.axis + 1) ? 1 : 0;
    }
    tally_.hits += count;
    take_(std::span<const std::uint32_t>(found.data(), count), nullptr);
  }

  void take(const Layer& layer, Range range) {
    tally_.hits += range.end - range.begin;
    take_(layer.ids.view().subspan(range.begin, range.end - range.begin), &layer);
  }

  const LayeredRangeTree& tree_;
  const Orthotope& window_;
  Take take_;
  Tally tally_;
};

Tally LayeredRangeTree::search(const Orthotope& window, std::vector<std::uint32_t>* ids) const {
  const auto append = [ids](std::span<const std::uint32_t> run, const Layer* /*layer*/) {
    if (ids != nullptr) ids->insert(ids->end(), run.begin(), run.end());
  };
  return Search<decltype(append)>(*this, window, append).run();
}

double LayeredRangeTree::sum(const Orthotope& window, Tally& tally) const {
  double sum = 0;
  std::size_t weights_read = 0;
  const auto add_each = [&](std::span<const std::uint32_t> ids) {
    sum += sum_of(weights_.view(), ids);
    weights_read += ids.size();
  };
  const auto add = [&](std::span<const std::uint32_t> run, const Layer* layer) {
    if (layer == nullptr) return add_each(run);
    const std::size_t begin = run.data() - layer->ids.view().data();
    const auto [first, last] = PartialSums::whole_groups(begin, begin + run.size());
    add_each(run.first(first - begin));
    add_each(run.subspan(last - begin));
    sum += layer->sums.sum(first / PartialSums::fan_out, last / PartialSums::fan_out);
  };
  tally = Search<decltype(add)>(*this, window, add).run();
  tally.visits += weights_read;
  return sum;
}

std::size_t LayeredRangeTree::Layer::memory_bytes() const {
  std::size_t bytes = sizeof(Layer) + ids.memory_bytes() + keys.memory_bytes() + sums.memory_bytes();
  for (const Layer& layer : next) bytes += layer.memory_bytes();
  for (const auto& level : bridges) bytes += level.memory_bytes();
  return bytes;
}

std::size_t LayeredRangeTree::memory_bytes() const {
  return coordinates_.memory_bytes() + weights_.memory_bytes() + root_.memory_bytes();
}

}  // namespace mullion::detail
