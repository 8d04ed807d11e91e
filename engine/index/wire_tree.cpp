#include "engine/index/wire_tree.hpp"

#include "engine/geometry/box.hpp"
#include "engine/trees/interval_tree_builder.hpp"
#include "engine/trees/strips.hpp"

namespace mullion::detail {

template <class Ends>
class WireTree<Ends>::ExactJudge final : public Judge {
 public:
  ExactJudge(std::span<const Wire> wires, const Box& window) : wires_(wires), window_(window) {}

  std::size_t settle(std::span<const Doubt> doubts, std::uint32_t* hits) const override {
    std::size_t count = 0;
    for (const Doubt& doubt : doubts) {
      const auto& [x, y] = wires_[doubt.id];
      if (meets(Box{{x.low, y}, {x.high, y}}, window_)) hits[count++] = doubt.id;
    }
    return count;
  }

 private:
  std::span<const Wire> wires_;
  const Box& window_;
};

template <class Ends>
WireTree<Ends>::WireTree(std::span<const Segment> segments) {
  const auto float_axis = [segments](double Point::*axis) {
    const auto extent = [&](std::size_t i) {
      const Box box = bounds(segments[i]);
      return Interval{box.min.*axis, box.max.*axis};
    };
    return AxisSample(segments.size(), extent).float_axis();
  };
  frame_ = {float_axis(&Point::x), float_axis(&Point::y)};

  // The tree's intervals are open on the left, so each starts one double earlier.
  std::vector<IntervalItem> items(segments.size());
  for (std::uint32_t id = 0; id < segments.size(); ++id) {
    items[id] = {bounds(segments[id]), id};
    items[id].box.min.x = predecessor(items[id].box.min.x);
  }
  BasicIntervalTreeBuilder<Ends> builder(std::move(items), frame_);
  BlobPlan plan;
  tree_ = builder.lay_out(plan);
  wires_ = plan.add<Wire>(segments.size());
  BlobBuffer buffer(plan);
  builder.fill(buffer);
  std::transform(segments.begin(), segments.end(), buffer[wires_].begin(), [](const Segment& segment) {
    const Box box = bounds(segment);
    return Wire{{box.min.x, box.max.x}, box.min.y};
  });
  blob_ = std::move(buffer).finish();
}

template <class Ends>
Tally WireTree<Ends>::search(double x, const Interval& y, Receiver* receiver) const {
  const Box window{{x, y.low}, {x, y.high}};
  const ExactJudge judge(blob_.view()[wires_], window);
  Query query(blob_.view(), judge, receiver);
  tree_.search(window, frame_, query);
  query.run();
  return query.tally();
}

template class WireTree<RangeTree>;
template class WireTree<PriorityEnds>;

}  // namespace mullion::detail
