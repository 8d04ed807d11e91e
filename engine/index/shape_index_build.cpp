// Splits the shapes by length and direction, and builds a tree for each part.

#include <algorithm>
#include <limits>
#include <optional>
#include <string>

#include "engine/index/index_header.hpp"
#include "engine/index/shape_index.hpp"
#include "engine/parallel/tasks.hpp"
#include "engine/trees/interval_tree_builder.hpp"
#include "engine/trees/range_tree_builder.hpp"
#include "engine/trees/segment_tree_builder.hpp"

namespace mullion::detail {
namespace {

/// Copies in "continuing" lists, for each item. This is what keeps a map within 70 bytes a segment.
const double copy_budget = 0.2;
/// Height costs no space, only looser envelopes, and a block is several strips high anyway.
const double height_budget = 1;

bool is_valid(const Segment& s) { return is_finite(s.a) && is_finite(s.b); }
bool is_valid(const Box& box) { return box == empty_box || (is_finite(box.min) && is_finite(box.max)); }

/// The bounds of all shapes. Refuses the first one that isn't finite.
template <class Shape>
Box checked_extent(std::span<const Shape> shapes) {
  if (shapes.size() > std::numeric_limits<std::uint32_t>::max()) {
    throw InputError("an index holds at most 4,294,967,295 shapes, not " + std::to_string(shapes.size()));
  }
  struct Survey {
    Box extent = empty_box;
    std::optional<std::size_t> invalid;
  };
  const auto survey = [shapes](std::size_t begin, std::size_t end) {
    Box extent = empty_box;
    for (std::size_t i = begin; i < end; ++i) {
      if (!is_valid(shapes[i])) return Survey{extent, i};
      extent = united(extent, bounds(shapes[i]));
    }
    return Survey{extent, std::nullopt};
  };
  Box extent = empty_box;
  for (const Survey& part : map_stretches(shapes.size(), survey)) {
    if (part.invalid) {
      throw InputError((std::is_same_v<Shape, Box> ? "box " : "segment ") + std::to_string(*part.invalid) +
                       " has a coordinate that is NaN or infinite");
    }
    extent = united(extent, part.extent);
  }
  return extent;
}

template <class Shape>
class IndexBuilder {
 public:
  explicit IndexBuilder(std::span<const Shape> shapes) : shapes_(shapes), lengths_(shapes.size()) {}

  Blob build() {
    header_.extent = checked_extent(shapes_);
    run_all({[this] { study(&Point::x, x_cuts_, header_.frame.x, header_.wide, copy_budget); },
             [this] { study(&Point::y, y_cuts_, header_.frame.y, header_.tall, height_budget); }});
    find_long_items();
    draft_trees();
    BlobBuffer buffer(lay_out());
    fill(buffer);
    return std::move(buffer).finish();
  }

 private:
  [[nodiscard]] RangeItem item(std::size_t i) const {
    return {bounds(shapes_[i]), shape_of(shapes_[i]), static_cast<std::uint32_t>(i)};
  }

  /// A layout has thousands of small indexes, which aren't worth a task each.
  void run_all(std::initializer_list<std::function<void()>> tasks) const {
    if (shapes_.size() > stretch_size / 16) return run_tasks(tasks);
    for (const auto& task : tasks) task();
  }

  /// Takes every parameter of one axis from a sample of the data.
  void study(double Point::*axis, std::vector<double>& cuts, FloatAxis& floats, LengthRule& rule,
             double budget) {
    const AxisSample sample(shapes_.size(), [&](std::size_t i) {
      const Box box = bounds(shapes_[i]);
      return Interval{box.min.*axis, box.max.*axis};
    });
    cuts = sample.cuts();
    floats = sample.float_axis();
    rule = LengthRule::within_budget(cuts, sample.intervals(), budget);
  }

  void find_long_items() {
    const auto find = [this](std::size_t begin, std::size_t end) {
      std::vector<std::uint32_t> ids;
      for (std::size_t i = begin; i < end; ++i) {
        const Box box = bounds(shapes_[i]);
        if (!is_empty(box)) lengths_[i] = header_.length_of(box, x_cuts_, y_cuts_);
        if (lengths_[i].wide || lengths_[i].tall) ids.push_back(static_cast<std::uint32_t>(i));
      }
      return ids;
    };
    for (const auto& ids : map_stretches(shapes_.size(), find))
      long_ids_.insert(long_ids_.end(), ids.begin(), ids.end());
  }

  /// The long axis-parallel items that are wide or tall, turned so that they enter a window from the left.
  [[nodiscard]] std::vector<IntervalItem> straight_items(Case owner) const {
    std::vector<IntervalItem> items;
    for (const std::uint32_t id : long_ids_) {
      const RangeItem whole = item(id);
      const Length length = lengths_[id];
      if (whole.shape != RangeItem::Shape::box) continue;
      if (owner == straight_from_left && length.wide) items.push_back({whole.box, id});
      if (owner == straight_from_below && length.tall)
        items.push_back({transposed(without_width(whole.box, length)), id});
    }
    return items;
  }

  /// The long slanted items that can enter by one edge, turned likewise.
  [[nodiscard]] std::vector<SegmentItem> slanted_items(Case owner) const {
    std::vector<SegmentItem> items;
    for (const std::uint32_t id : long_ids_) {
      const RangeItem whole = item(id);
      if (whole.shape == RangeItem::Shape::box) continue;
      const auto [a, b] = diagonal(whole);
      if (owner == slanted_from_left) items.push_back({{a, b}, id});
      if (owner == slanted_from_below && a.y < b.y) items.push_back({{transposed(a), transposed(b)}, id});
      if (owner == slanted_from_above && a.y > b.y) items.push_back({{from_above(a), from_above(b)}, id});
    }
    return items;
  }

  /// Among long wires a thin window can be as wide as the data and still meet nothing, so its whole cost is
  /// the lists that it opens. Elsewhere its hits outweigh those, and memory matters more.
  [[nodiscard]] RangeTreeBuilder::Depth depth_of_anchors() const {
    const auto is_wire = [this](std::uint32_t id) { return lengths_[id].wide && !lengths_[id].tall; };
    const std::size_t wires = std::count_if(long_ids_.begin(), long_ids_.end(), is_wire);
    return wires > shapes_.size() / 2 ? RangeTreeBuilder::Depth::deep : RangeTreeBuilder::Depth::shallow;
  }

  void draft_trees() {
    const FloatFrame& frame = header_.frame;
    const auto anchor = [this](std::size_t i) { return range_tree_part(item(i), lengths_[i]); };
    run_all({[&] { anchors_.emplace(shapes_.size(), anchor, x_cuts_, frame, depth_of_anchors()); },
             [&] { horizontal_.emplace(straight_items(straight_from_left), frame); },
             [&] { vertical_.emplace(straight_items(straight_from_below), transposed(frame)); },
             [&] { from_left_.emplace(slanted_items(slanted_from_left), frame); },
             [&] { from_below_.emplace(slanted_items(slanted_from_below), transposed(frame)); },
             [&] { from_above_.emplace(slanted_items(slanted_from_above), from_above(frame)); }});
  }

  BlobPlan lay_out() {
    BlobPlan plan;
    plan.add<IndexHeader<Shape>>(1);
    header_.anchors = anchors_->lay_out(plan);
    header_.horizontal = horizontal_->lay_out(plan);
    header_.vertical = vertical_->lay_out(plan);
    header_.from_left = from_left_->lay_out(plan);
    header_.from_below = from_below_->lay_out(plan);
    header_.from_above = from_above_->lay_out(plan);
    header_.y_cuts = plan.add<double>(y_cuts_.size());
    header_.shapes = plan.add<Shape>(shapes_.size());
    return plan;
  }

  void fill(const BlobBuffer& buffer) const {
    buffer[Slice<IndexHeader<Shape>>{0, 1}].front() = header_;
    std::copy(y_cuts_.begin(), y_cuts_.end(), buffer[header_.y_cuts].begin());
    run_all({[&] { anchors_->fill(buffer); }, [&] { horizontal_->fill(buffer); },
             [&] { vertical_->fill(buffer); }, [&] { from_left_->fill(buffer); },
             [&] { from_below_->fill(buffer); }, [&] { from_above_->fill(buffer); }});
    for_each_stretch(shapes_.size(), [&](std::size_t begin, std::size_t end) {
      std::copy_n(&shapes_[begin], end - begin, &buffer[header_.shapes][begin]);
    });
  }

  std::span<const Shape> shapes_;
  std::vector<Length> lengths_;
  std::vector<std::uint32_t> long_ids_;
  std::vector<double> x_cuts_;
  std::vector<double> y_cuts_;
  IndexHeader<Shape> header_{};
  std::optional<RangeTreeBuilder> anchors_;
  std::optional<IntervalTreeBuilder> horizontal_;
  std::optional<IntervalTreeBuilder> vertical_;
  std::optional<SegmentTreeBuilder> from_left_;
  std::optional<SegmentTreeBuilder> from_below_;
  std::optional<SegmentTreeBuilder> from_above_;
};

}  // namespace

template <class Shape>
Blob ShapeIndex<Shape>::build(std::span<const Shape> shapes) {
  return IndexBuilder<Shape>(shapes).build();
}

template Blob BoxIndex::build(std::span<const Box>);
template Blob IndexedSegments::build(std::span<const Segment>);

}  // namespace mullion::detail
