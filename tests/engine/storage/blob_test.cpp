#include "engine/storage/blob.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace mullion::detail {
namespace {

TEST(Blob, StartsZeroedAndKeepsWhatWasWritten) {
  for (const std::size_t count : {100, 1'000'000}) {
    BlobPlan plan;
    plan.add<char>(3);
    const auto numbers = plan.add<double>(count);
    BlobBuffer buffer(plan);
    buffer[numbers].back() = 7;
    const Blob blob = std::move(buffer).finish();
    const auto stored = blob.view()[numbers];
    EXPECT_EQ(reinterpret_cast<std::uintptr_t>(stored.data()) % blob_alignment, 0U);
    EXPECT_EQ(std::count(stored.begin(), stored.end(), 0.0), count - 1);
    EXPECT_EQ(stored.back(), 7);
  }
}

TEST(Blob, RefusesSlicesThatLeaveItOrAreMisaligned) {
  const Blob blob(std::vector<double>(8));
  EXPECT_EQ((blob.view()[Slice<double>{56, 1}].size()), 1U);
  for (const Slice<double> slice :
       {Slice<double>{56, 2}, {72, 0}, {4, 1}, {8, UINT64_MAX / 8 + 1}, {UINT64_MAX - 7, 1}}) {
    EXPECT_THROW(blob.view()[slice], DamagedData);
  }
}

}  // namespace
}  // namespace mullion::detail
