#include "engine/features/feature_index.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "engine/features/feature_segments.hpp"
#include "engine/geometry/box.hpp"
#include "tests/engine/features/grid_shapes.hpp"

namespace mullion::detail {
namespace {

std::vector<std::uint32_t> brute_force(const FeatureShapes& shapes, const Box& window, Match match) {
  std::vector<std::uint32_t> ids;
  for (std::uint32_t id = 0; id < shapes.size(); ++id) {
    if (grid::is_hit(shapes.at(id), window, match)) ids.push_back(id);
  }
  return ids;
}

class Features : public testing::TestWithParam<Match> {
 protected:
  generators::Random random{1};
  FeatureShapes shapes = grid::random_shapes(1500, random);
  FeatureIndex indexed{shapes, FeatureIndex::build(shapes)};
  FeatureIndex scanned{shapes, std::nullopt};
};

TEST_P(Features, AgreeWithBruteForceWithAndWithoutTrees) {
  std::size_t hits = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const Box window = grid::random_window(random);
    std::vector<std::uint32_t> expected = brute_force(shapes, window, GetParam());
    hits += expected.size();
    expected.insert(expected.begin(), 0);  // A query appends.
    for (const FeatureIndex* index : {&indexed, &scanned}) {
      std::vector<std::uint32_t> ids = {0};
      index->query(window, GetParam(), ids);
      std::sort(ids.begin(), ids.end());
      ASSERT_EQ(ids, expected) << "trial " << trial;
      ASSERT_EQ(index->count(window, GetParam()), expected.size() - 1) << "trial " << trial;
    }
  }
  EXPECT_GT(hits, 5000);
}

TEST_P(Features, HaveTheSegmentsAndNumbersOfBruteForce) {
  using Numbered = std::pair<std::uint32_t, std::uint32_t>;
  const std::vector<FeatureSegments> ways = {
      {scanned, FeatureSegments::build(shapes)}, {indexed, std::nullopt}, {scanned, std::nullopt}};
  for (int trial = 0; trial < 100; ++trial) {
    const Box window = grid::random_window(random);
    std::vector<Numbered> expected;
    for (std::uint32_t id = 0; id < shapes.size(); ++id) {
      const std::vector<Segment> segments = grid::segments_of(shapes.at(id));
      for (std::uint32_t i = 0; i < segments.size(); ++i) {
        if (grid::is_hit(segments[i], window, GetParam())) expected.emplace_back(id, i);
      }
    }
    for (const FeatureSegments& way : ways) {
      std::vector<SegmentPlace> places;
      way.query(window, GetParam(), places);
      std::sort(places.begin(), places.end());
      std::vector<Numbered> found;
      found.reserve(places.size());
      for (const auto& [id, vertex] : places)
        found.emplace_back(id, SegmentNumbers(shapes.at(id)).of(vertex));
      ASSERT_EQ(found, expected) << "trial " << trial;
      ASSERT_EQ(way.count(window, GetParam()), expected.size());
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Each, Features, testing::Values(Match::touches, Match::overlaps, Match::inside),
                         [](const auto& test) { return std::to_string(test.index); });

/// Of many candidates, only those in several pieces or at a corner of the window are looked at.
TEST(FeatureIndex, AgreesWithBruteForceOnCrowdedWindows) {
  generators::Random random(2);
  const FeatureShapes shapes = grid::random_shapes(12'000, random);
  const FeatureIndex index(shapes, FeatureIndex::build(shapes));
  int crowded = 0;
  for (int trial = 0; trial < 40; ++trial) {
    const Box window = united(grid::random_window(random), grid::random_window(random));
    std::vector<std::uint32_t> ids;
    index.query(window, Match::touches, ids);
    std::sort(ids.begin(), ids.end());
    const std::vector<std::uint32_t> expected = brute_force(shapes, window, Match::touches);
    ASSERT_EQ(ids, expected) << "trial " << trial;
    crowded += expected.size() > 1000 ? 1 : 0;
  }
  EXPECT_GT(crowded, 10);
}

TEST(FeatureIndex, OfNothingFindsNothing) {
  const FeatureShapes none = FeatureShapesBuilder().finish();
  EXPECT_EQ(FeatureIndex(none, FeatureIndex::build(none)).count({{-1, -1}, {1, 1}}, Match::touches), 0);
}

}  // namespace
}  // namespace mullion::detail
