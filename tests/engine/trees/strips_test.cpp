#include "engine/trees/strips.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "engine/geometry/box.hpp"
#include "tests/support/generators.hpp"

namespace mullion::detail {
namespace {

TEST(Strips, AreFoundAsByUpperBound) {
  generators::Random random(1);
  for (std::size_t size = 0; size < 70; ++size) {
    std::vector<double> cuts(size);
    std::generate(cuts.begin(), cuts.end(), [&] { return random.any_double(); });
    std::sort(cuts.begin(), cuts.end());
    std::vector<double> probes{0.0, -0.0, infinity, -infinity};
    for (const double cut : cuts) probes.insert(probes.end(), {cut, -cut, std::nextafter(cut, 0.0)});
    for (const double x : probes) {
      ASSERT_EQ(strip_of(cuts, x), std::upper_bound(cuts.begin(), cuts.end(), x) - cuts.begin()) << x;
    }
  }
}

TEST(Strips, SuccessorIsNextAfter) {
  generators::Random random(2);
  for (int i = 0; i < 1000; ++i) {
    const double x = random.any_double();
    ASSERT_EQ(successor(x), std::nextafter(x, infinity)) << x;
  }
}

TEST(Strips, GiveASharedXOneToItself) {
  const AxisSample sample(100'000, [](std::size_t i) {
    const double x = i % 2 == 0 ? 0.5 : static_cast<double>(i) / 100'000;
    return Interval{x, x};
  });
  const std::vector<double> cuts = sample.cuts();
  const std::uint32_t strip = strip_of(cuts, 0.5);
  EXPECT_EQ(cuts.at(strip - 1), 0.5);
  EXPECT_TRUE(ends_by(cuts, strip, 0.5));
}

}  // namespace
}  // namespace mullion::detail
