// The promises of the public class.

#include "mullion/segment_index.hpp"

#include <gtest/gtest.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <limits>
#include <thread>

#include "engine/index/shape_index.hpp"
#include "tests/support/generators.hpp"
#include "tests/support/oracle.hpp"

namespace mullion {
namespace {

using Ids = std::vector<std::uint32_t>;

constexpr double nan = std::numeric_limits<double>::quiet_NaN();
constexpr double infinity = std::numeric_limits<double>::infinity();

Ids hits(const SegmentIndex& index, const Box& window) {
  Ids ids{99};
  index.query(window, ids);
  return ids;
}

TEST(SegmentIndex, TestsTheSegmentAndNotItsBox) {
  const SegmentIndex index(std::vector<Segment>{{{4, 3}, {0, 0}}});
  EXPECT_EQ(hits(index, {{1, 1}, {2, 2}}), Ids{0});
  EXPECT_EQ(hits(index, {{4, 3}, {4, 3}}), Ids{0});
  EXPECT_EQ(hits(index, {{0, 2}, {1, 3}}), Ids{});
  EXPECT_EQ(index.segments().front(), (Segment{{4, 3}, {0, 0}}));
}

TEST(SegmentIndex, MayBeEmpty) {
  const SegmentIndex index;
  EXPECT_EQ(index.size(), 0U);
  EXPECT_EQ(hits(index, {{-1, -1}, {1, 1}}), Ids{});
  EXPECT_TRUE(index.query_batch({}).empty());
}

TEST(SegmentIndex, StaysUsableAfterAMove) {
  auto first = std::make_unique<SegmentIndex>(std::vector<Segment>{{{0, 0}, {1, 1}}});
  const SegmentIndex second = std::move(*first);  // NOLINT(performance-move-const-arg): the point
  EXPECT_EQ(first->count({{0, 0}, {1, 1}}), 1U);
  first.reset();
  EXPECT_EQ(second.count({{0, 0}, {1, 1}}), 1U);
}

TEST(SegmentIndex, NamesTheFirstSegmentThatIsNotFinite) {
  for (const double bad : {nan, infinity, -infinity}) {
    std::vector<Segment> segments(200'000, Segment{{0, 0}, {1, 1}});
    segments[70'000].b.y = segments[150'000].a.x = bad;
    try {
      ADD_FAILURE() << SegmentIndex(segments).size();
    } catch (const InputError& error) {
      EXPECT_STREQ(error.what(), "segment 70000 has a coordinate that is NaN or infinite");
    }
  }
}

TEST(SegmentIndex, RefusesBadWindows) {
  const SegmentIndex index(std::vector<Segment>{{{0, 0}, {1, 1}}});
  for (const Box& window :
       {Box{{nan, 0}, {1, 1}}, {{0, 0}, {1, infinity}}, {{1, 0}, {0, 1}}, {{0, 1}, {1, 0}}}) {
    EXPECT_THROW(hits(index, window), UsageError);
    EXPECT_THROW((void)index.count_batch({&window, 1}), UsageError);
  }
}

class MixedSegments : public testing::Test {
 protected:
  generators::Random random{1};
  std::vector<Segment> segments = generators::segments(generators::families().back(), 150'000, random);
  std::vector<Box> windows = generators::windows(segments, 300, random);
  SegmentIndex index{segments};
};

TEST_F(MixedSegments, VisitSeesEveryHitUntilItIsStopped) {
  const Box window{{100, 100}, {800, 700}};
  Ids seen;
  EXPECT_TRUE(index.visit(window, [&](std::uint32_t id) { seen.push_back(id); }));
  EXPECT_EQ(seen, hits(index, window));
  std::sort(seen.begin(), seen.end());
  EXPECT_EQ(seen, oracle::hits(segments, window));

  for (const std::size_t wanted : {1, 5000}) {
    std::size_t calls = 0;
    EXPECT_FALSE(index.visit(window, [&](std::uint32_t /*id*/) { return ++calls < wanted; }));
    EXPECT_EQ(calls, wanted);
  }
}

TEST_F(MixedSegments, BatchesEqualSingleQueriesInOrderToo) {
  const auto lists = index.query_batch(windows);
  const auto counts = index.count_batch(windows);
  for (std::size_t i = 0; i < windows.size(); ++i) {
    ASSERT_EQ(lists.at(i), hits(index, windows[i]));
    ASSERT_EQ(counts.at(i), lists[i].size());
  }
}

TEST_F(MixedSegments, ThreadsMayShareAnIndex) {
  const auto expected = index.query_batch(windows);
  std::vector<std::jthread> threads(4);
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      for (std::size_t i = 0; i < windows.size(); ++i) EXPECT_EQ(hits(index, windows[i]), expected[i]);
    });
  }
}

TEST_F(MixedSegments, BytesAreTheSameForAnyThreadCount) {
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism, 5);
  const auto build_on = [&](int threads) {
    return tbb::task_arena(threads).execute([&] { return detail::IndexedSegments::build(segments); });
  };
  const detail::Blob alone = build_on(1);
  for (const int threads : {2, 5}) {
    const detail::Blob shared = build_on(threads);
    EXPECT_TRUE(
        std::equal(alone.bytes().begin(), alone.bytes().end(), shared.bytes().begin(), shared.bytes().end()));
  }
}

}  // namespace
}  // namespace mullion
