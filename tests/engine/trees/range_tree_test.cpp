#include "engine/index/cases.hpp"
#include "engine/trees/range_tree_builder.hpp"
#include "tests/engine/trees/lone_tree.hpp"
#include "tests/support/generators.hpp"
#include "tests/support/oracle.hpp"

namespace mullion::detail {
namespace {

using Depth = RangeTreeBuilder::Depth;

/// Over strips of equal width in [0, 1000].
LoneTree<RangeTree> range_tree(const std::vector<Segment>& segments, int strips,
                               Depth depth = Depth::shallow) {
  std::vector<double> cuts;
  for (int i = 1; i < strips; ++i) cuts.push_back(1000.0 * i / strips);
  const auto item = [&segments](std::size_t i) {
    return RangeItem{bounds(segments[i]), shape_of(segments[i]), static_cast<std::uint32_t>(i)};
  };
  return {RangeTreeBuilder(segments.size(), item, cuts, {}, depth), segments.size(),
          [&segments](std::uint32_t id, const Box& window) { return oracle::meets(segments[id], window); }};
}

Segment lattice_point(generators::Random& random) {
  const Point p{random.integer(0, 4000) / 4.0, random.integer(0, 100) * 1.0};
  return {p, p};
}

Segment short_segment(generators::Random& random) {
  const Point p{random.uniform(0, 1000), random.uniform(0, 100)};
  return {p, {p.x + random.uniform(-5, 5), p.y + random.uniform(-2, 2)}};
}

TEST(RangeTree, FindsPointsThroughAnyNumberOfLevels) {
  generators::Random random(1);
  const auto points = generators::segments({"points", lattice_point}, 20'000, random);
  for (const auto& [strips, depth, levels] : {std::tuple{1, Depth::shallow, 0},
                                              {30, Depth::shallow, 0},
                                              {250, Depth::shallow, 1},
                                              {5000, Depth::shallow, 2},
                                              {1111, Depth::deep, 4}}) {
    auto tree = range_tree(points, strips, depth);
    EXPECT_EQ(tree.tree().levels, levels);
    tree.expect_brute_force_hits(generators::windows(points, 150, random));
  }
}

TEST(RangeTree, FindsEachShortSegmentOnceAndRarelyNeedsTheExactTest) {
  generators::Random random(2);
  const auto segments = generators::segments({"short", short_segment}, 20'000, random);
  for (const int strips : {7, 300, 4500}) {
    auto tree = range_tree(segments, strips);
    tree.expect_brute_force_hits(generators::windows(segments, 150, random));
    EXPECT_LT(tree.doubts(), tree.hits() / 20);
  }
}

TEST(RangeTree, TakesUnboundedWindows) {
  generators::Random random(3);
  const auto segments = generators::segments({"short", short_segment}, 5000, random);
  range_tree(segments, 256)
      .expect_brute_force_hits({{{-infinity, 10}, {500, 20}},
                                {{500, 10}, {infinity, 20}},
                                {{-infinity, -infinity}, {infinity, infinity}}});
}

}  // namespace
}  // namespace mullion::detail
