// The bounds that docs/structures.md states, by counted visits rather than by time. Each constant is the same
// at every size, and the largest size is far beyond what a worse bound could pass.

#include "engine/index/list_sums.hpp"
#include "engine/index/shape_index.hpp"
#include "engine/index/wire_tree.hpp"
#include "engine/trees/kd_tree.hpp"
#include "engine/trees/layered_range_tree.hpp"
#include "engine/trees/priority_ends.hpp"
#include "engine/trees/priority_strips.hpp"
#include "engine/trees/stabbing_trees.hpp"
#include "tests/engine/structures/samples.hpp"

namespace mullion::detail {
namespace {

using samples::Ids;
using samples::Row;
using samples::Window;
using KdForest = Forest<StaticKdTree>;

class Bound : public testing::TestWithParam<std::size_t> {
 protected:
  Row uniform(std::size_t count) {
    Row values(count);
    for (double& value : values) value = random.uniform(0, 1);
    return values;
  }

  /// Each side is nothing, small or large.
  Window any_window(std::size_t dimension) {
    Window window{uniform(dimension), {}};
    for (double& low : window.min) {
      const double side = std::array{0.0, 0.001, 0.3, 0.9}[random.integer(0, 3)];
      low *= 1 - side;
      window.max.push_back(low + side);
    }
    return window;
  }

  /// The greatest of `cost(window)` over many windows.
  template <class Cost>
  double worst(std::size_t dimension, Cost cost) {
    double greatest = 0;
    for (int i = 0; i < 200; ++i)
      greatest = std::max(greatest, static_cast<double>(cost(any_window(dimension))));
    return greatest;
  }

  std::vector<Point> points() {
    std::vector<Point> drawn(size);
    for (Point& p : drawn) p = {random.uniform(0, 1), random.uniform(0, 1)};
    return drawn;
  }

  /// Horizontal, and most of them long.
  std::vector<Segment> wires() {
    std::vector<Segment> drawn;
    for (const Point& p : points()) drawn.push_back({p, {random.uniform(0, 1), p.y}});
    return drawn;
  }

  static std::size_t visits(const KdForest& forest, const Window& window) {
    Tally tally;
    for (const auto& tree : forest.trees()) tree.search({window.min, window.max}, nullptr, tally);
    return tally.visits;
  }

  static std::size_t visits_to_nearest(const KdForest& forest, const Row& target) {
    Shortlist nearest(target, 1);
    std::size_t visits = 0;
    for (const auto& tree : forest.trees()) visits += tree.search(nearest);
    return visits;
  }

  static double excess(std::size_t visits, std::size_t allowed) {
    return static_cast<double>(visits) - static_cast<double>(allowed);
  }

  const std::size_t size = GetParam();
  const double n = static_cast<double>(size);
  const double log_n = std::log2(n);
  generators::Random random{size};
};

TEST_P(Bound, KdTree) {
  for (const std::size_t d : {2, 3}) {
    const KdForest forest(d, uniform(d * size));
    EXPECT_LT(worst(d, [&](const Window& w) { return visits(forest, w); }),
              6 * std::pow(n, 1 - 1.0 / static_cast<double>(d)));
    EXPECT_LT(worst(d, [&](const Window& w) { return visits(forest, {w.min, w.min}); }), 3 * log_n);
    EXPECT_LT(worst(d, [&](const Window& w) { return visits_to_nearest(forest, w.min); }), 5 * log_n);
    EXPECT_LT(forest.memory_bytes(), (10 * d + 14) * size);
  }
}

// Splitting the widest axis alone would let a horizontal line meet every leaf.
TEST_P(Bound, KdTreeOfPointsInAThinBand) {
  Row coordinates = uniform(2 * size);
  for (std::size_t i = 0; i < size; ++i) coordinates[2 * i] *= 1e9;
  const KdForest forest(2, coordinates);
  EXPECT_LT(visits(forest, {{0, 0.4}, {1e9, 0.4}}), 16 * std::sqrt(n));
}

TEST_P(Bound, KdTreeOfFewDifferentPoints) {
  Row coordinates = uniform(2 * size);
  for (double& value : coordinates) value = std::floor(3 * value);
  const KdForest forest(2, coordinates);
  EXPECT_LT(visits(forest, {{1, 1}, {1, 1}}), std::sqrt(n) * 2);
  EXPECT_LT(visits_to_nearest(forest, {1, 1}), 3 * log_n);
}

TEST_P(Bound, ForestUnderSortedUpdates) {
  KdForest forest(2, {});
  std::size_t most_trees = 0;
  const auto insert = [&](std::size_t i) {
    forest.insert(std::array{static_cast<double>(i) / n, static_cast<double>(i) / n});
    most_trees = std::max(most_trees, forest.trees().size());
  };
  for (std::size_t i = 0; i < size; ++i) insert(i);
  EXPECT_LT(worst(2, [&](const Window& w) { return visits(forest, {w.min, w.min}); }), 3 * log_n);
  for (std::uint32_t id = 0; id < size; ++id) {
    ASSERT_TRUE(forest.erase(id));
    if (id % 16 == 0) insert(size + id);
  }
  EXPECT_LT(most_trees, log_n);
  EXPECT_LT(forest.items_built(), n * log_n);
  for (const auto& tree : forest.trees()) EXPECT_LE(tree.ids().size(), 2 * tree.size() + 2);
}

TEST_P(Bound, RangeTree) {
  for (const std::size_t d : {1, 2, 3}) {
    const LayeredRangeTree tree(d, uniform(d * size), Row(size, 1));
    const double levels = std::pow(log_n, std::max<std::size_t>(d - 1, 1));
    EXPECT_LT(worst(d,
                    [&](const Window& w) {
                      return tree.search({w.min, w.max}, nullptr).visits;
                    }),
              10 * levels);
    const auto visits_of_sum = [&](const Window& w) {
      Tally tally;
      tree.sum({w.min, w.max}, tally);
      return tally.visits;
    };
    EXPECT_LT(worst(d, visits_of_sum), 6 * std::pow(log_n, d));
    EXPECT_LT(tree.memory_bytes(), n * (d == 1 ? 30 : 6 * levels));
  }
}

TEST_P(Bound, PrioritySearchTreeAndStrips) {
  const auto drawn = points();
  std::vector<PriorityNode> tree;
  tree.reserve(size);
  for (const Point& p : drawn) tree.push_back({p, 0});
  arrange_by_priority(tree);
  const auto half_strip = [&](const Window& w) {
    std::size_t hits = 0;
    const double min_y = 1 - std::pow(w.min[1], 8);
    const std::size_t visits =
        search_half_strip(tree, {w.min[0], w.max[0]}, min_y, [&](const auto& /*node*/) { ++hits; });
    return excess(visits, 2 * hits);
  };
  EXPECT_LT(worst(2, half_strip), 4 * log_n);

  constexpr double height = 0.01;
  const PriorityStrips strips(drawn, height);
  const auto window = [&](const Window& w) {
    Ids ids;
    const std::size_t visits = strips.search({{w.min[0], w.min[1]}, {w.max[0], w.min[1] + height}}, ids);
    return excess(visits, 2 * ids.size());
  };
  EXPECT_LT(worst(2, window), 8 * log_n);
}

TEST_P(Bound, StabbingTrees) {
  std::vector<Interval> intervals;
  for (const Point& p : points()) intervals.push_back({p.x, p.x + std::pow(p.y, 30)});
  const auto expect_bounds = [&](const auto& tree) {
    EXPECT_LT(worst(1, [&](const Window& w) { return tree.search(w.min[0], nullptr).visits; }), 3 * log_n);
    const auto listing = [&](const Window& w) {
      Ids ids;
      const std::size_t visits = tree.search(w.min[0], &ids).visits;
      return excess(visits, ids.size());
    };
    EXPECT_LT(worst(1, listing), 3 * log_n);
    return tree.memory_bytes();
  };
  EXPECT_LT(expect_bounds(LineIntervalTree(intervals)), 45 * n);
  EXPECT_LT(expect_bounds(LineSegmentTree(intervals)), n * (48 + 4 * log_n));
}

TEST_P(Bound, IntervalTreeWithEitherMiddle) {
  const auto drawn = wires();
  const auto expect_bound = [&](const auto& tree) {
    const auto cost = [&](const Window& w) {
      const Tally tally = tree.search(w.min[0], {w.min[1], w.max[1]}, nullptr);
      // The list of a leaf has at most 512 blocks, which a tall window all visits.
      return excess(tally.visits, 2 * tally.hits + (w.max[1] - w.min[1] > 0.1 ? 512 : 0));
    };
    EXPECT_LT(worst(2, cost), log_n * log_n);
    return tree.memory_bytes();
  };
  EXPECT_LT(expect_bound(WireTree<RangeTree>(drawn)), 10 * n * log_n);
  EXPECT_LT(expect_bound(WireTree<PriorityEnds>(drawn)), 90 * n);
}

TEST_P(Bound, SegmentSumsReadFewWeights) {
  std::vector<Segment> drawn;
  for (const Point& p : points()) drawn.push_back({p, {p.x + 1e-4, p.y + 1e-4}});
  const Blob stored = IndexedSegments::build(drawn);
  const ListSums sums(stored.view(), Row(size, 1));
  const auto cost = [&](const Window& w) {
    const Box window{{w.min[0], w.min[1]}, {w.max[0], w.max[1]}};
    Tally tally;
    const double sum = sums.sum(window, tally);
    const Tally counted = IndexedSegments(stored.view()).search(window, nullptr);
    EXPECT_EQ(sum, counted.hits);
    return static_cast<double>(tally.visits) / static_cast<double>(counted.visits);
  };
  EXPECT_LE(worst(2, cost), lanes + 1);
}

INSTANTIATE_TEST_SUITE_P(Sizes, Bound, testing::Values(3000, 30'000, 300'000),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace mullion::detail
