#include "engine/index/shape_index.hpp"

#include <cstring>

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

}  // namespace

template <class Shape>
Tally ShapeIndex<Shape>::search(const Box& window, Receiver* receiver) const {
  const auto& header = bytes_.header<IndexHeader<Shape>>();
  if (is_empty(window) || !meets(header.extent, window)) return {};
  const ExactJudge<Shape> judge(bytes_, window);
  Query query(bytes_, judge, receiver);
  const auto search_in = [&query](Case owner, const auto& tree, const Box& turned, const FloatFrame& frame) {
    if (tree.empty()) return;
    query.set_tag(owner);
    tree.search(turned, frame, query);
  };
  search_in(in_range_tree, header.anchors, window, header.frame);
  search_in(straight_from_left, header.horizontal, window, header.frame);
  search_in(straight_from_below, header.vertical, transposed(window), transposed(header.frame));
  search_in(slanted_from_left, header.from_left, window, header.frame);
  search_in(slanted_from_below, header.from_below, transposed(window), transposed(header.frame));
  search_in(slanted_from_above, header.from_above, from_above(window), from_above(header.frame));
  return query.finish();
}

template <class Shape>
void ShapeIndex<Shape>::query(const Box& window, std::vector<std::uint32_t>& ids) const {
  ReceiverOf appender([&ids](std::span<const std::uint32_t> found) {
    ids.insert(ids.end(), found.begin(), found.end());
    return true;
  });
  search(window, &appender);
}

template <class Shape>
std::span<const Shape> ShapeIndex<Shape>::shapes() const {
  return bytes_[bytes_.header<IndexHeader<Shape>>().shapes];
}

template <class Shape>
void ShapeIndex<Shape>::verify() const {
  // A build is deterministic and takes no longer than an audit of each invariant would.
  const Blob rebuilt = build(shapes());
  const auto expected = rebuilt.bytes();
  if (bytes_.bytes().size() < expected.size() ||
      std::memcmp(expected.data(), bytes_.bytes().data(), expected.size()) != 0) {
    throw_damaged("the trees don't belong to their geometry");
  }
}

template class ShapeIndex<Box>;
template class ShapeIndex<Segment>;

}  // namespace mullion::detail
