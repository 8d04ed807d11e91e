// The structures over segments: updates, sums, and the interval tree with either middle structure.

#include "mullion/dynamic_segment_index.hpp"
#include "mullion/horizontal_segment_index.hpp"
#include "mullion/segment_sums.hpp"
#include "tests/engine/structures/samples.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/oracle.hpp"

namespace mullion::samples {
namespace {

using Middle = HorizontalSegmentIndex::Middle;
using SegmentsAgree = EachFamily;

TEST_P(SegmentsAgree, UnderUpdates) {
  std::vector<Segment> stored = segments(300);
  std::vector<bool> live(stored.size(), true);
  DynamicSegmentIndex index(stored);
  const auto insert = [&] {
    const Segment segment = random.integer(0, 9) == 0 ? random.pick(stored) : segments(1).front();
    const std::uint32_t id = index.insert(segment);
    if (id == stored.size()) {
      stored.emplace_back();
      live.push_back(false);
    }
    EXPECT_FALSE(live.at(id));
    stored.at(id) = segment;
    live[id] = true;
    return id;
  };
  const auto erase = [&](std::uint32_t id) {
    EXPECT_TRUE(index.erase(id));
    EXPECT_FALSE(index.contains(id));
    live[id] = false;
  };
  const auto check = [&] {
    const Box window = generators::windows(stored, 1, random).front();
    Ids ids{7};
    index.query(window, ids);
    ASSERT_EQ(sorted(ids), ids_where(stored.size(),
                                     [&](auto id) { return live[id] && oracle::meets(stored[id], window); }));
    ASSERT_EQ(index.count(window), ids.size());
    ASSERT_EQ(index.size(), static_cast<std::size_t>(std::count(live.begin(), live.end(), true)));
  };
  run_updates(ids_where(stored.size(), [](auto /*id*/) { return true; }), 7000, random, insert, erase, check);
}

TEST_P(SegmentsAgree, OnSums) {
  for (const std::size_t count : {1, 17, 2000, 60'000}) {
    const auto drawn = segments(count);
    const Row weights = whole_weights(count, random);
    const SegmentSums sums(SegmentIndex(drawn), weights);
    auto windows = generators::windows(drawn, count < 10'000 ? 40 : 8, random);
    windows.push_back({{-largest, -largest}, {largest, largest}});
    windows.push_back({{windows[0].min.x, -largest}, {largest, largest}});
    for (const Box& window : windows)
      ASSERT_EQ(sums.sum(window), total(weights, oracle::hits(drawn, window)));
  }
}

// The larger set crowds a split enough for a middle structure.
TEST_P(SegmentsAgree, WithEitherMiddleStructure) {
  for (const std::size_t count : {1, 300, 40'000}) {
    auto wires = segments(count);
    for (Segment& wire : wires) wire.b.y = wire.a.y;
    auto windows = generators::windows(wires, 60, random);
    windows.insert(windows.end(),
                   {{{-largest, -largest}, {0, largest}}, {{largest, -largest}, {0, largest}}});
    const SegmentSums sums(SegmentIndex(wires), Row(count, 1));
    const std::array indexes{HorizontalSegmentIndex(wires),
                             HorizontalSegmentIndex(wires, Middle::priority_search_tree)};
    for (Box window : windows) {
      window.max.x = window.min.x;
      const Ids expected = ids_where(count, [&](auto id) {
        const auto& [a, b] = wires[id];
        return oracle::meets(Box{{std::min(a.x, b.x), a.y}, {std::max(a.x, b.x), a.y}}, window);
      });
      ASSERT_EQ(sums.sum(window), expected.size());
      for (const auto& index : indexes) {
        Ids ids{7};
        index.query(window.min.x, {window.min.y, window.max.y}, ids);
        ASSERT_EQ(sorted(ids), expected);
        ASSERT_EQ(index.count(window.min.x, {window.min.y, window.max.y}), expected.size());
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Families, SegmentsAgree, EachFamily::all(), EachFamily::name);

const Box everywhere{{-9, -9}, {9, 9}};

TEST(DynamicSegmentIndex, CopiesAreIndependent) {
  DynamicSegmentIndex index(std::vector<Segment>(3, {{0, 0}, {4, 3}}));
  DynamicSegmentIndex copy;
  EXPECT_EQ(copy.count(everywhere), 0U);
  copy = index;
  index.erase(1);
  EXPECT_EQ(copy.insert({{1, 1}, {1, 1}}), 3U);
  EXPECT_EQ(index.count(everywhere), 2U);
  EXPECT_EQ(copy.count(everywhere), 4U);
}

TEST(SegmentStructures, MayBeEmpty) {
  EXPECT_EQ(SegmentSums(SegmentIndex(), {}).sum(everywhere), 0);
  for (const Middle middle : {Middle::range_tree, Middle::priority_search_tree})
    EXPECT_EQ(HorizontalSegmentIndex({}, middle).count(0, {0, 1}), 0U);
}

TEST(SegmentStructures, RefuseBadInput) {
  const std::vector<Segment> drawn{{{0, 0}, {1, 0}}, {{0, 0}, {1, 1}}, {{0, 0}, {unbounded, 0}}};
  const auto two = std::span(drawn).first(2);
  const Box swapped{{1, 1}, {0, 0}};
  EXPECT_TRUE(fails_with<InputError>([&] { return DynamicSegmentIndex(drawn); }, "segment 2"));
  EXPECT_TRUE(fails_with<InputError>([&] { DynamicSegmentIndex().insert(drawn[2]); }, "a new segment"));
  EXPECT_THROW((void)DynamicSegmentIndex().count(swapped), UsageError);
  EXPECT_TRUE(
      fails_with<InputError>([&] { return HorizontalSegmentIndex(two); }, "segment 1 isn't horizontal"));
  EXPECT_THROW((void)HorizontalSegmentIndex(two.first(1)).count(not_a_number, {0, 1}), UsageError);
  const SegmentIndex index(two);
  EXPECT_TRUE(fails_with<UsageError>([&] { return SegmentSums(index, Row{1}); }, "2 weights"));
  EXPECT_TRUE(fails_with<InputError>([&] { return SegmentSums(index, Row{1, unbounded}); }, "weight 1"));
  EXPECT_THROW((void)SegmentSums(index, Row{1, 2}).sum(swapped), UsageError);
}

}  // namespace
}  // namespace mullion::samples
