#include "engine/features/run_bounds.hpp"

#include "engine/geometry/box.hpp"
#include "engine/parallel/tasks.hpp"

namespace mullion::detail {
namespace {

template <class Item>
void bound_runs(std::span<const Item> items, std::size_t step, std::size_t length, std::span<Box> runs) {
  if (runs.empty()) return;
  for_each_stretch(runs.size(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t run = begin; run < end; ++run) {
      Box box = empty_box;
      for (const Item& item : items.subspan(run * step, std::min(length, items.size() - run * step))) {
        box = united(box, item);
      }
      runs[run] = box;
    }
  });
}

}  // namespace

std::array<Slice<Box>, 16> RunBounds::plan_levels(std::size_t points, BlobPlan& plan) {
  std::array<Slice<Box>, 16> levels{};
  std::size_t count = points;
  for (std::size_t level = 0; count > 1; ++level) {
    count = ((count - 1) >> run_bits) + 1;
    levels[level] = plan.add<Box>(count);
  }
  return levels;
}

Blob RunBounds::build(std::span<const Point> points) {
  constexpr std::size_t run_size = std::size_t{1} << run_bits;
  BlobPlan plan;
  const auto levels = plan_levels(points.size(), plan);
  BlobBuffer buffer(plan);
  bound_runs(points, run_size, run_size + 1, buffer[levels[0]]);
  for (std::size_t level = 1; level < levels.size(); ++level) {
    bound_runs<Box>(buffer[levels[level - 1]], run_size, run_size, buffer[levels[level]]);
  }
  return std::move(buffer).finish();
}

RunBounds::RunBounds(BlobView bytes, std::span<const Point> points) : points_(points.data()) {
  BlobPlan plan;
  const auto levels = plan_levels(points.size(), plan);
  for (std::size_t level = 0; level < levels.size(); ++level) levels_[level] = bytes[levels[level]].data();
}

}  // namespace mullion::detail
