#include "engine/geometry/segment.hpp"
#include "engine/trees/segment_tree_builder.hpp"
#include "tests/engine/trees/lone_tree.hpp"
#include "tests/support/generators.hpp"
#include "tests/support/oracle.hpp"

namespace mullion::detail {
namespace {

/// Brings the segments into the form that the tree takes, first.
LoneTree<SegmentTree> segment_tree(std::vector<Segment>& segments) {
  std::erase_if(segments, [](const Segment& s) { return s.a.x == s.b.x; });
  std::vector<SegmentItem> items;
  for (std::uint32_t id = 0; id < segments.size(); ++id)
    items.push_back({segments[id] = anchored(segments[id]), id});
  return {SegmentTreeBuilder(items, {}), items.size(), [&segments](std::uint32_t id, const Box& window) {
            const Box left_edge{window.min, {window.min.x, window.max.y}};
            return segments[id].a.x < window.min.x && oracle::meets(segments[id], left_edge);
          }};
}

TEST(SegmentTree, FindsWhatEntersFromTheLeftAmongCrossingSegments) {
  generators::Random random(1);
  for (const auto& family : generators::families()) {
    SCOPED_TRACE(family.name);
    auto segments = generators::segments(family, 3000, random);
    auto tree = segment_tree(segments);
    tree.expect_brute_force_hits(generators::windows(segments, 60, random));
    if (family.name == "crossing") {
      EXPECT_LT(tree.doubts(), tree.hits() / 20);
    }
  }
}

TEST(SegmentTree, ListsSegmentsThatDoNotCrossFromLowestToHighest) {
  generators::Random random(2);
  std::vector<Segment> fan;  // Rays from one point, so the id is the y-order in every strip.
  for (int slope = -2500; slope < 2500; ++slope) {
    const double from = random.uniform(1, 2);
    const double to = random.uniform(2, 3);
    fan.push_back({{from, from * slope}, {to, to * slope}});
  }
  const auto tree = segment_tree(fan);
  std::size_t entries = 0;
  for (const List& list : tree.blob()[tree.tree().crossing]) {
    const auto ids = tree.blob()[list.ids()].first(list.size);
    EXPECT_TRUE(std::is_sorted(ids.begin(), ids.end()));
    entries += ids.size();
  }
  // A segment is in at most two nodes of a level.
  EXPECT_GT(entries, fan.size());
  EXPECT_LE(entries, fan.size() * 2 * std::bit_width(tree.tree().ending.count));
}

}  // namespace
}  // namespace mullion::detail
