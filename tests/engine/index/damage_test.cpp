// A mapped file may be damaged. A query may then be wrong or refuse, but must return.

#include <gtest/gtest.h>

#include <algorithm>

#include "engine/index/shape_index.hpp"
#include "tests/support/generators.hpp"

namespace mullion::detail {
namespace {

class Damage : public testing::Test {
 protected:
  Damage()
      : copy([&] {
          BlobPlan plan;
          plan.add<std::byte>(built.bytes().size());
          return plan;
        }()) {
    std::copy(built.bytes().begin(), built.bytes().end(), bytes.begin());
  }

  generators::Random random{1};
  std::vector<Segment> segments = generators::segments(generators::families().back(), 40'000, random);
  Blob built = IndexedSegments::build(segments);
  BlobBuffer copy;
  std::span<std::byte> bytes = copy[Slice<std::byte>{0, built.bytes().size()}];
  IndexedSegments index{BlobView(bytes)};
};

TEST_F(Damage, NeverCrashesOrHangsAQuery) {
  const auto windows = generators::windows(segments, 12, random);
  int refusals = 0;
  std::vector<std::uint32_t> ids;
  for (int trial = 0; trial < 3000; ++trial) {
    // Every byte of the header in turn, then many bytes anywhere.
    std::vector<int> places{trial % 500};
    if (trial >= 1500) {
      places.resize(200);
      std::generate(places.begin(), places.end(),
                    [&] { return random.integer(0, static_cast<int>(bytes.size()) - 1); });
    }
    for (const int place : places) bytes[place] = static_cast<std::byte>(random.integer(0, 255));
    try {
      for (const Box& window : windows) {
        ids.clear();
        index.query(window, ids);
      }
    } catch (const DamagedData&) {
      ++refusals;
    }
    for (const int place : places) bytes[place] = built.bytes()[place];
  }
  EXPECT_GT(refusals, 100);
}

}  // namespace
}  // namespace mullion::detail
