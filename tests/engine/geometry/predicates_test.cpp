#include <gtest/gtest.h>

#include "engine/geometry/segment.hpp"
#include "tests/support/generators.hpp"
#include "tests/support/oracle.hpp"

namespace mullion::detail {
namespace {

TEST(Orientation, IsPositiveOnTheLeft) {
  EXPECT_EQ(orientation({0, 0}, {1, 0}, {0, 1}), 1);
  EXPECT_EQ(orientation({0, 0}, {1, 0}, {0, -1}), -1);
  EXPECT_EQ(orientation({0, 0}, {1, 1}, {3, 3}), 0);
}

TEST(Orientation, SeesOneUlpWhereDoublesDoNot) {
  for (int i = 0; i < 32; ++i) {
    for (int j = 0; j < 32; ++j) {
      const Point near_diagonal{0.5 + i * 0x1p-53, 0.5 + j * 0x1p-53};
      EXPECT_EQ(orientation(near_diagonal, {12, 12}, {24, 24}), (j > i) - (j < i));
    }
  }
}

TEST(Predicates, AgreeWithRationalArithmetic) {
  generators::Random random(1);
  for (const auto& family : generators::families()) {
    const auto segments = generators::segments(family, 40, random);
    for (const Box& window : generators::windows(segments, 100, random)) {
      for (const Segment& s : segments) {
        ASSERT_EQ(orientation(s.a, s.b, window.min), oracle::orientation(s.a, s.b, window.min))
            << family.name;
        ASSERT_EQ(meets(s, window), oracle::meets(s, window)) << family.name;
      }
    }
  }
}

TEST(SegmentMeetsWindow, CountsATouchedCornerButNotATouchedBoundingBox) {
  const Segment diagonal{{0, 0}, {4, 4}};
  EXPECT_TRUE(meets(diagonal, Box{{2, 0}, {5, 2}}));
  EXPECT_FALSE(meets(diagonal, Box{{3, 0}, {5, 2}}));
  EXPECT_TRUE(meets(diagonal, Box{{-infinity, 1}, {infinity, 1}}));
}

}  // namespace
}  // namespace mullion::detail
