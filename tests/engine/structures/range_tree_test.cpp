#include "mullion/range_tree.hpp"

#include "tests/engine/structures/samples.hpp"
#include "tests/support/errors.hpp"

namespace mullion::samples {
namespace {

using RangeTreeAgrees = EachFamily;

TEST_P(RangeTreeAgrees, OnListsCountsAndSums) {
  for (const std::size_t dimension : {1, 2, 3, 4, 9}) {
    for (const std::size_t count : {1, 64, 65, 256, 1000, 5000}) {
      if (dimension * count > 20'000) continue;
      const auto rows = points(dimension, count);
      const Row weights = whole_weights(count, random);
      const RangeTree tree(dimension, flattened(rows), weights);
      Ids ids;
      for (int i = 0; i < 60; ++i) {
        const Row& corner = random.pick(rows);
        const Window window = window_between(corner, random.pick(rows));
        const Ids expected = ids_where(count, [&](auto id) { return window.holds(rows[id]); });
        tree.query(window.min, window.max, ids);
        ASSERT_EQ(sorted(ids), expected) << count << " points in " << dimension;
        ASSERT_EQ(tree.count(window.min, window.max), expected.size());
        ASSERT_EQ(tree.sum(window.min, window.max), total(weights, expected));
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Families, RangeTreeAgrees, EachFamily::all(), EachFamily::name);

TEST(RangeTree, AnswersTheManualsExample) {
  const RangeTree tree(2, Row{0, 0, 1, 2, 5, 5}, Row{10, 20, 40});
  EXPECT_EQ(tree.sum({0.0, 0.0}, {3.0, 3.0}), 30);
  EXPECT_EQ(tree.count({-0.0, -0.0}, {-0.0, -0.0}), 1U);
}

TEST(RangeTree, MayBeEmpty) {
  for (const std::size_t dimension : {1, 2, 1024}) {
    const RangeTree tree(dimension);
    const Row corner(dimension);
    EXPECT_EQ(tree.count(corner, corner), 0U);
    EXPECT_EQ(tree.sum(corner, corner), 0);
  }
}

TEST(RangeTree, WeightsOutsideTheWindowDontDisturbASum) {
  Row coordinates;
  Row weights;
  for (int i = 0; i < 10'000; ++i) {
    const int row = i / 100;
    coordinates.insert(coordinates.end(), {i % 100 * 1.0, row * 1.0});
    weights.push_back(row == 0 || i % 100 == 0 ? 1e300 : 0.5);
  }
  EXPECT_EQ(RangeTree(2, coordinates, weights).sum({1, 1}, {99, 99}), 99 * 99 * 0.5);
}

TEST(RangeTree, RefusesBadInput) {
  const Row two{1, 2, 3, 4};
  EXPECT_TRUE(fails_with<InputError>([] { return RangeTree(1, Row{1, unbounded}); }, "point 1"));
  EXPECT_TRUE(fails_with<InputError>([&] { return RangeTree(2, two, Row{1, not_a_number}); }, "weight 1"));
  EXPECT_TRUE(fails_with<UsageError>([&] { return RangeTree(2, two, Row{1}); }, "2 weights"));
  EXPECT_TRUE(fails_with<UsageError>(
      [&] {
        return RangeTree(2, two).sum({0, 0}, {1, 1});
      },
      "without weights"));
  EXPECT_TRUE(fails_with<InputError>([] { return RangeTree(40, Row(800'000)); }, "16 GiB"));
  EXPECT_THROW((void)RangeTree(2, two).count({1, 1}, {0, 2}), UsageError);
}

}  // namespace
}  // namespace mullion::samples
