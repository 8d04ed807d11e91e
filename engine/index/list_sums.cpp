#include "engine/index/list_sums.hpp"

#include <cstdint>
#include <vector>

#include "engine/index/index_header.hpp"
#include "engine/index/shape_index.hpp"
#include "engine/parallel/tasks.hpp"

namespace mullion::detail {
namespace {

static_assert(lanes * sizeof(std::uint32_t) == blob_alignment);

class ListCollector {
 public:
  explicit ListCollector(BlobView blob) : blob_(blob) {
    const auto& header = blob.header<IndexHeader<Segment>>();
    add(header.anchors);
    for (const IntervalTree& tree : {header.horizontal, header.vertical}) add(tree);
    for (const SegmentTree& tree : {header.from_left, header.from_below, header.from_above}) {
      add(tree.crossing);
      add(tree.ending);
    }
  }

  std::vector<List> lists;

 private:
  void add(Slice<List> some) { lists.insert(lists.end(), blob_[some].begin(), blob_[some].end()); }

  void add(const RangeTree& tree) {
    for (const RangeTree::Leaf& leaf : blob_[tree.leaves])
      lists.insert(lists.end(), {leaf.starting, leaf.continuing});
    add(tree.nodes);
  }

  void add(const IntervalTree& tree) {
    for (const IntervalTree::Node& node : blob_[tree.nodes]) lists.push_back(node.few);
    for (const IntervalTree::Middle& middle : blob_[tree.middles]) {
      add(middle.left_ends);
      add(middle.right_ends);
    }
  }

  BlobView blob_;
};

}  // namespace

ListSums::ListSums(BlobView index, std::span<const double> weights) : index_(index), weights_(weights) {
  const std::vector<List> lists = ListCollector(index).lists;
  std::size_t lines = 0;
  for (const List& list : lists) lines = std::max<std::size_t>(lines, list.ids_line + list.block_count());
  std::vector<double> totals(lines);
  for_each_task(lists.size(), [&](std::size_t i) {
    const auto ids = index[lists[i].ids()].first(lists[i].size);
    for (std::size_t block = 0; block < lists[i].block_count(); ++block) {
      const auto rest = ids.subspan(block * lanes);
      totals[lists[i].ids_line + block] =
          sum_of(weights, rest.first(std::min<std::size_t>(lanes, rest.size())));
    }
  });
  lines_ = PartialSums(std::move(totals));
}

double ListSums::sum(const Box& window, Tally& tally) const {
  double sum = 0;
  std::size_t weights_read = 0;
  ReceiverOf adder([&](std::span<const std::uint32_t> ids) {
    const std::uintptr_t offset = reinterpret_cast<std::uintptr_t>(ids.data()) -
                                  reinterpret_cast<std::uintptr_t>(index_.bytes().data());
    if (offset < index_.bytes().size()) {
      // Whole blocks, of which only a list's last can be short.
      const std::size_t line = offset / blob_alignment;
      sum += lines_.sum(line, line + (ids.size() + lanes - 1) / lanes);
    } else {
      sum += sum_of(weights_.view(), ids);
      weights_read += ids.size();
    }
    return true;
  });
  tally = IndexedSegments(index_).search(window, &adder);
  tally.visits += weights_read;
  return sum;
}

}  // namespace mullion::detail
