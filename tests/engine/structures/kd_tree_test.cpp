#include "mullion/kd_tree.hpp"

#include <set>
#include <thread>

#include "engine/kernels/targets.hpp"
#include "tests/engine/structures/samples.hpp"
#include "tests/support/errors.hpp"

namespace mullion::samples {
namespace {

double distance(const Row& p, const Row& q) {
  long double square = 0;
  for (std::size_t axis = 0; axis < p.size(); ++axis) {
    const long double gap = static_cast<long double>(p[axis]) - q[axis];
    square += gap * gap;
  }
  return static_cast<double>(std::sqrt(square));
}

bool is_close(double a, double b) { return a == b || std::abs(a - b) <= 1e-14 * std::min(a, b); }

class KdTreeAgrees : public EachFamily {
 protected:
  /// An erased point's row is empty.
  void check(const KdTree& tree, const std::vector<Row>& rows) {
    const Ids live = ids_where(rows.size(), [&](auto id) { return !rows[id].empty(); });
    ASSERT_EQ(tree.size(), live.size());
    const auto draw = [&] {
      return live.empty() || random.integer(0, 2) == 0 ? point(tree.dimension()) : rows[random.pick(live)];
    };
    const auto hits = [&](const Window& window) {
      return ids_where(rows.size(), [&](auto id) { return !rows[id].empty() && window.holds(rows[id]); });
    };
    const Row p = draw();
    const Window window = window_between(p, draw());
    Ids ids{7};
    tree.query(window.min, window.max, ids);
    ASSERT_EQ(sorted(ids), hits(window));
    ASSERT_EQ(tree.count(window.min, window.max), ids.size());
    tree.exact_match(p, ids);
    ASSERT_EQ(sorted(ids), hits({p, p}));

    std::vector<std::optional<double>> pattern(p.size());
    Window slab{Row(p.size(), -largest), Row(p.size(), largest)};
    for (std::size_t axis = 0; axis < p.size(); ++axis) {
      if (random.integer(0, 1) == 0) pattern[axis] = slab.min[axis] = slab.max[axis] = p[axis];
    }
    tree.partial_match(pattern, ids);
    ASSERT_EQ(sorted(ids), hits(slab));
    detail::use_vector_target(random.pick(detail::vector_targets()));
    check_nearest(tree, rows, live, p);
    detail::use_vector_target(detail::vector_targets().front());
  }

  void check_nearest(const KdTree& tree, const std::vector<Row>& rows, const Ids& live, const Row& target) {
    Row distances;
    for (const std::uint32_t id : live) distances.push_back(distance(rows[id], target));
    std::sort(distances.begin(), distances.end());
    ASSERT_EQ(tree.nearest(target).has_value(), !live.empty());
    for (const std::size_t k : {0, 1, 2, 8, 9, 100, 256, 257}) {
      std::vector<Neighbour> found(3);
      tree.nearest(target, k, found);
      ASSERT_EQ(found.size(), std::min(k, live.size()));
      if (k == 1 && !live.empty()) {
        ASSERT_EQ(tree.nearest(target), found.front());
      }
      std::set<std::uint32_t> seen;
      for (std::size_t i = 0; i < found.size(); ++i) {
        ASSERT_TRUE(tree.contains(found[i].id) && seen.insert(found[i].id).second);
        ASSERT_PRED2(is_close, found[i].distance, distances[i]);
        ASSERT_PRED2(is_close, found[i].distance, distance(rows.at(found[i].id), target));
      }
    }
  }
};

TEST_P(KdTreeAgrees, WhenBuiltWhole) {
  for (const std::size_t dimension : {1, 2, 3, 7}) {
    for (const std::size_t count : {0, 1, 16, 17, 49, 100, 2000}) {
      const auto rows = points(dimension, count);
      const KdTree tree(dimension, flattened(rows));
      for (int i = 0; i < 15 && !HasFailure(); ++i) check(tree, rows);
    }
  }
}

TEST_P(KdTreeAgrees, WhenBuiltInParallel) {
  const auto rows = points(2, 40'000);
  const KdTree tree(2, flattened(rows));
  for (int i = 0; i < 4; ++i) check(tree, rows);
}

TEST_P(KdTreeAgrees, UnderUpdates) {
  for (const std::size_t dimension : {2, 5}) {
    auto rows = points(dimension, 500);
    KdTree tree(dimension, flattened(rows));
    const auto insert = [&] {
      const Row row = point(dimension);
      const std::uint32_t id = tree.insert(row);
      if (id == rows.size()) rows.emplace_back();
      EXPECT_TRUE(rows.at(id).empty());
      rows.at(id) = row;
      return id;
    };
    const auto erase = [&](std::uint32_t id) {
      EXPECT_TRUE(tree.erase(id));
      EXPECT_FALSE(tree.erase(id));
      rows[id].clear();
    };
    run_updates(ids_where(rows.size(), [](auto /*id*/) { return true; }), 3000, random, insert, erase,
                [&] { check(tree, rows); });
  }
}

INSTANTIATE_TEST_SUITE_P(Families, KdTreeAgrees, EachFamily::all(), EachFamily::name);

TEST(KdTree, AnswersTheManualsExample) {
  KdTree tree(3);
  const std::uint32_t id = tree.insert({1.0, 2.0, 3.0});
  tree.insert({1.0, 9.0, 9.0});
  EXPECT_EQ(tree.nearest({1.0, 2.0, 5.0}), (Neighbour{id, 2.0}));
  EXPECT_EQ(tree.count({0, 0, 0}, {5, 5, 5}), 1U);
  Ids ids;
  tree.partial_match({1.0, std::nullopt, std::nullopt}, ids);
  EXPECT_EQ(sorted(ids), (Ids{0, 1}));
}

TEST(KdTree, CopiesAreIndependent) {
  KdTree tree(1, Row{1, 2, 3});
  KdTree copy(4);
  copy = tree;
  tree.erase(0);
  copy.insert({9});
  EXPECT_EQ(tree.nearest({0})->id, 1U);
  EXPECT_EQ(copy.nearest({0})->id, 0U);
  EXPECT_EQ(tree.count({0}, {9}), 2U);
  EXPECT_EQ(copy.count({0}, {9}), 4U);
}

TEST(KdTree, TakesQueriesFromManyThreads) {
  KdTree tree(2);
  for (int i = 0; i < 1000; ++i) tree.insert({i * 1.0, -i * 1.0});
  const auto ask = [&tree] {
    for (std::uint32_t i = 0; i < 1000; ++i) EXPECT_EQ(tree.nearest({i + 0.1, i * -1.0})->id, i);
  };
  const std::array threads{std::jthread(ask), std::jthread(ask), std::jthread(ask)};
}

TEST(KdTree, RefusesBadInput) {
  EXPECT_TRUE(fails_with<UsageError>([] { return KdTree(0); }, "not 0"));
  EXPECT_TRUE(fails_with<UsageError>([] { return KdTree(1025); }, "1024"));
  EXPECT_TRUE(fails_with<UsageError>([] { return KdTree(2, Row{1, 2, 3}); }, "3 coordinates"));
  EXPECT_TRUE(fails_with<InputError>([] { return KdTree(2, Row{1, 2, 3, not_a_number}); }, "point 1"));
  KdTree tree(2);
  Ids ids;
  EXPECT_THROW(tree.insert({1, unbounded}), InputError);
  EXPECT_THROW(tree.insert({1, 2, 3}), UsageError);
  EXPECT_THROW(tree.query({1, 1}, {2, 0}, ids), UsageError);
  EXPECT_THROW(tree.query({1, 1}, {2}, ids), UsageError);
  EXPECT_THROW((void)tree.count({1, 1}, {2, unbounded}), UsageError);
  EXPECT_THROW(tree.exact_match({not_a_number, 1}, ids), UsageError);
  EXPECT_THROW(tree.partial_match({not_a_number, std::nullopt}, ids), UsageError);
  EXPECT_THROW(tree.partial_match({1.0}, ids), UsageError);
  EXPECT_THROW((void)tree.nearest({1}), UsageError);
  EXPECT_FALSE(tree.erase(0xffffffff));
  EXPECT_EQ(tree.size(), 0U);
}

}  // namespace
}  // namespace mullion::samples
