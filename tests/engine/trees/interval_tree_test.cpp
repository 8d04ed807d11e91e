#include "engine/geometry/box.hpp"
#include "engine/trees/interval_tree_builder.hpp"
#include "tests/engine/trees/lone_tree.hpp"
#include "tests/support/generators.hpp"
#include "tests/support/oracle.hpp"

namespace mullion::detail {
namespace {

/// Over the boxes of the segments.
LoneTree<IntervalTree> interval_tree(const std::vector<Segment>& segments) {
  std::vector<IntervalItem> items;
  for (std::uint32_t id = 0; id < segments.size(); ++id) items.push_back({bounds(segments[id]), id});
  return {IntervalTreeBuilder(items, {}), items.size(), [&segments](std::uint32_t id, const Box& window) {
            const Box box = bounds(segments[id]);
            return box.min.x < window.min.x && oracle::meets(box, window);
          }};
}

template <int longest, int tallest>
Segment wire(generators::Random& random) {
  const Point a{random.integer(0, 2000) * 1.0, random.integer(0, 2000) * 1.0};
  return {a, {a.x + random.integer(1, longest), a.y + random.integer(0, tallest)}};
}

TEST(IntervalTree, FindsWiresThatEnterFromTheLeft) {
  generators::Random random(1);
  const auto wires = generators::segments({"short", wire<100, 0>}, 80'000, random);
  auto tree = interval_tree(wires);
  EXPECT_GT(tree.tree().nodes.count, 7U);
  tree.expect_brute_force_hits(generators::windows(wires, 200, random));
}

TEST(IntervalTree, KeepsACrowdedSplitInRangeTrees) {
  generators::Random random(2);
  for (const auto draw : {wire<2000, 0>, wire<2000, 300>}) {
    const auto wires = generators::segments({"long", draw}, 150'000, random);
    auto tree = interval_tree(wires);
    ASSERT_GE(tree.tree().middles.count, 3U);
    EXPECT_GT(tree.blob()[tree.tree().middles].front().left_ends.levels, 0U);
    auto windows = generators::windows(wires, 80, random);
    const double split = tree.blob()[tree.tree().nodes].front().split;
    windows.push_back({{split, 100}, {split, 900}});
    tree.expect_brute_force_hits(windows);
    EXPECT_LT(tree.doubts(), tree.hits() / 20);
  }
}

TEST(IntervalTree, TakesIdenticalIntervals) {
  const std::vector<Segment> wires(20'000, Segment{{1, 5}, {3, 5}});
  auto tree = interval_tree(wires);
  tree.expect_brute_force_hits({{{1, 5}, {2, 5}}, {{2, 5}, {2, 5}}, {{3, 0}, {4, 9}}, {{2, 6}, {4, 9}}});
  EXPECT_EQ(tree.hits(), 2 * wires.size());
}

}  // namespace
}  // namespace mullion::detail
