// Builds a segment tree. Segments may cross, so each strip has an order of its own.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/lists/float_frame.hpp"
#include "engine/storage/blob.hpp"
#include "engine/trees/segment_tree.hpp"

namespace mullion::detail {

struct SegmentItem {
  Segment segment;  ///< With a.x < b.x.
  std::uint32_t id;
};

class SegmentTreeBuilder {
 public:
  SegmentTreeBuilder(std::vector<SegmentItem> items, const FloatFrame& frame);

  SegmentTree lay_out(BlobPlan& plan);
  void fill(const BlobBuffer& buffer) const;

 private:
  /// The list of one strip.
  struct Draft {
    std::vector<std::uint32_t> members;
    List list;
  };

  void insert(std::uint32_t item);
  void fill_strip(const BlobBuffer& buffer, const Draft& draft, ListFormat format, std::size_t first,
                  std::size_t width) const;

  std::vector<SegmentItem> items_;
  FloatFrame frame_;
  std::vector<double> edges_;
  std::vector<Draft> crossing_;
  std::vector<Draft> ending_;
  SegmentTree tree_;
};

}  // namespace mullion::detail
