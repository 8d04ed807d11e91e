#include "mullion/stabbing_trees.hpp"

#include "mullion/priority_search_tree.hpp"
#include "tests/engine/structures/samples.hpp"
#include "tests/support/errors.hpp"

namespace mullion::samples {
namespace {

Ids overlapping(const std::vector<Interval>& intervals, double low, double high) {
  return ids_where(intervals.size(),
                   [&](auto id) { return intervals[id].low <= high && low <= intervals[id].high; });
}

template <class Tree>
void expect_stabbing(const std::vector<Interval>& intervals, const Row& values) {
  const Tree tree(intervals);
  EXPECT_EQ(tree.size(), intervals.size());
  Ids ids{1};
  for (const double value : values) {
    tree.query(value, ids);
    ASSERT_EQ(sorted(ids), overlapping(intervals, value, value)) << value;
    ASSERT_EQ(tree.count(value), ids.size()) << value;
  }
}

using IntervalsAgree = EachFamily;

TEST_P(IntervalsAgree, OnStabbingAndOverlap) {
  for (const std::size_t count : {1, 2, 3, 7, 8, 100, 3000}) {
    const auto drawn = segments(count);
    std::vector<Interval> intervals;
    intervals.reserve(count);
    for (const auto& [a, b] : drawn) intervals.push_back({std::min(a.x, b.x), std::max(a.x, b.x)});
    const OverlapIndex overlaps(intervals);
    Row values{-largest, largest};
    Ids ids;
    for (const Box& window : generators::windows(drawn, 100, random)) {
      overlaps.query({window.min.x, window.max.x}, ids);
      ASSERT_EQ(sorted(ids), overlapping(intervals, window.min.x, window.max.x));
      values.insert(values.end(), {window.min.x, window.max.x});
    }
    expect_stabbing<IntervalTree>(intervals, values);
    expect_stabbing<SegmentTree>(intervals, values);
  }
}

INSTANTIATE_TEST_SUITE_P(Families, IntervalsAgree, EachFamily::all(), EachFamily::name);

TEST(StabbingTrees, TakeNothingAndTheEndsOfTheDoubles) {
  constexpr double least = std::numeric_limits<double>::denorm_min();
  const Row values{-largest, -least, -0.0, 0.0, least, largest};
  std::vector<Interval> intervals;
  for (const double low : values) {
    expect_stabbing<IntervalTree>(intervals, values);
    expect_stabbing<SegmentTree>(intervals, values);
    for (const double high : values) {
      if (low <= high) intervals.push_back({low, high});
    }
  }
}

TEST(StabbingTrees, RefuseBadInput) {
  const std::vector<Interval> swapped{{0, 1}, {2, 1}};
  const std::vector<Interval> endless{{0, unbounded}};
  const auto good = std::span(swapped).first(1);
  Ids ids;
  EXPECT_TRUE(fails_with<InputError>([&] { return IntervalTree(swapped); }, "interval 1"));
  EXPECT_TRUE(fails_with<InputError>([&] { return OverlapIndex(swapped); }, "interval 1"));
  EXPECT_TRUE(fails_with<InputError>([&] { return SegmentTree(endless); }, "interval 0"));
  EXPECT_THROW((void)IntervalTree(good).count(not_a_number), UsageError);
  EXPECT_THROW(SegmentTree(good).query(unbounded, ids), UsageError);
  EXPECT_THROW(OverlapIndex(good).query({1, 0}, ids), UsageError);
}

}  // namespace
}  // namespace mullion::samples
