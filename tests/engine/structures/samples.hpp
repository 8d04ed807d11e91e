// Points in any dimension from the families of segments, and brute force over them.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "tests/support/generators.hpp"

namespace mullion::samples {

using Ids = std::vector<std::uint32_t>;
using Row = std::vector<double>;

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double unbounded = std::numeric_limits<double>::infinity();
inline constexpr double largest = std::numeric_limits<double>::max();

inline Ids sorted(Ids ids) {
  std::sort(ids.begin(), ids.end());
  return ids;
}

/// The ids below `count` that pass the test.
template <class IsHit>
Ids ids_where(std::size_t count, IsHit is_hit) {
  Ids ids;
  for (std::uint32_t id = 0; id < count; ++id) {
    if (is_hit(id)) ids.push_back(id);
  }
  return ids;
}

struct Window {
  Row min;
  Row max;

  [[nodiscard]] bool holds(const Row& point) const {
    for (std::size_t axis = 0; axis < min.size(); ++axis) {
      if (point[axis] < min[axis] || point[axis] > max[axis]) return false;
    }
    return true;
  }
};

inline Row flattened(const std::vector<Row>& points) {
  Row all;
  for (const Row& point : points) all.insert(all.end(), point.begin(), point.end());
  return all;
}

/// Whole numbers, whose sums are exact in any order.
inline Row whole_weights(std::size_t count, generators::Random& random) {
  Row weights(count);
  for (double& weight : weights) weight = random.integer(-1'000'000, 1'000'000);
  return weights;
}

inline double total(const Row& weights, const Ids& ids) {
  double sum = 0;
  for (const std::uint32_t id : ids) sum += weights[id];
  return sum;
}

/// Runs a test on each family of segments.
class EachFamily : public testing::TestWithParam<std::size_t> {
 public:
  static auto all() { return testing::Range<std::size_t>(0, generators::families().size()); }
  static std::string name(const testing::TestParamInfo<std::size_t>& test) {
    return generators::families()[test.param].name;
  }

 protected:
  std::vector<Segment> segments(std::size_t count) {
    return generators::segments(generators::families()[GetParam()], count, random);
  }

  Row point(std::size_t dimension) {
    Row row;
    for (const auto& [a, b] : segments(dimension / 4 + 1)) row.insert(row.end(), {a.x, a.y, b.x, b.y});
    row.resize(dimension);
    return row;
  }

  std::vector<Row> points(std::size_t dimension, std::size_t count) {
    std::vector<Row> rows;
    while (rows.size() < count)
      rows.push_back(!rows.empty() && random.integer(0, 9) == 0 ? random.pick(rows) : point(dimension));
    return rows;
  }

  /// Its sides lie on or next to the two points, or far away.
  Window window_between(const Row& p, const Row& q) {
    Window window;
    for (std::size_t axis = 0; axis < p.size(); ++axis) {
      std::array<double, 2> ends{p[axis], random.integer(0, 9) == 0 ? p[axis] : q[axis]};
      for (double& end : ends) {
        const double far = random.integer(0, 1) == 0 ? largest : -largest;
        const int choice = random.integer(0, 7);
        if (choice < 2) end = choice == 0 ? far : std::nextafter(end, far);
      }
      const bool is_open = random.integer(1, static_cast<int>(p.size())) > 2;
      window.min.push_back(is_open ? -largest : std::min(ends[0], ends[1]));
      window.max.push_back(is_open ? largest : std::max(ends[0], ends[1]));
    }
    return window;
  }

  generators::Random random{GetParam()};
};

/// Calls `insert()` and `erase(id)` at random through phases of growth, churn and decline down to nothing,
/// and `check()` now and then. `insert` returns the id.
template <class Insert, class Erase, class Check>
void run_updates(Ids live, int steps_a_phase, generators::Random& random, Insert insert, Erase erase,
                 Check check) {
  for (const int percent_inserts : {90, 50, 0, 0, 100, 30, 60}) {
    for (int step = 0; step < steps_a_phase && !testing::Test::HasFailure(); ++step) {
      if (random.integer(1, 100) <= percent_inserts) {
        live.push_back(insert());
      } else if (!live.empty()) {
        const int last = static_cast<int>(live.size()) - 1;
        const auto victim = live.begin() + std::array{0, last, random.integer(0, last)}[random.integer(0, 2)];
        erase(*victim);
        live.erase(victim);
      }
      if (random.integer(0, live.size() < 4 && !live.empty() ? 0 : steps_a_phase / 20) == 0) check();
    }
  }
}

}  // namespace mullion::samples
