// Polygon windows against GEOS, on a small grid where vertices lie on edges and edges along each other.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "engine/kernels/targets.hpp"
#include "engine/polygon/polygon_query.hpp"
#include "mullion/dataset.hpp"
#include "mullion/segment_index.hpp"
#include "tests/io/maps/reference.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"
#include "tests/support/generators.hpp"

namespace mullion {
namespace {

using generators::Random;
using reference::Geometry;
using Ids = std::vector<std::uint32_t>;

std::string random_path(int vertices, int side, int reach, bool is_ring, Random& random) {
  const int x = random.integer(0, side - reach);
  const int y = random.integer(0, side - reach);
  std::vector<std::string> points(vertices);
  for (std::string& point : points) {
    const int right = random.integer(0, reach);
    point = fmt::format("{} {}", x + right, y + random.integer(0, reach));
  }
  if (is_ring) points.push_back(points.front());
  return fmt::format("({})", fmt::join(points, ","));
}

/// A union of halves of cells, which has holes and parts that touch.
Geometry random_mosaic(int side, Random& random) {
  std::vector<std::string> triangles;
  const int density = random.integer(3, 9);
  for (int x = 0; x < side; x += 2) {
    for (int y = 0; y < side; y += 2) {
      for (const int corner : {0, 2}) {
        if (random.integer(0, 9) >= density) continue;
        triangles.push_back(fmt::format("POLYGON(({0} {1},{2} {3},{4} {5},{0} {1}))", x, y, x + 2, y + 2,
                                        x + corner, y + 2 - corner));
      }
    }
  }
  triangles.emplace_back("POLYGON((0 0,2 0,2 2,0 0))");
  const Geometry all = reference::from_wkt(fmt::format("GEOMETRYCOLLECTION({})", fmt::join(triangles, ",")));
  return reference::own(GEOSUnaryUnion(all.get()));
}

bool is_valid(const std::string& wkt) { return GEOSisValid(reference::from_wkt(wkt).get()) == 1; }

std::string random_valid(const std::function<std::string()>& draw) {
  std::string wkt = draw();
  while (!is_valid(wkt)) wkt = draw();
  return wkt;
}

class PolygonWindows : public testing::Test {
 protected:
  static constexpr int side = 24;

  std::string random_window(int trial) {
    if (trial % 2 == 0) return reference::to_wkt(random_mosaic(trial % 4 == 0 ? side : 8, random));
    return random_valid(
        [&] { return "POLYGON(" + random_path(random.integer(3, 7), side, 20, true, random) + ")"; });
  }

  std::string random_feature() {
    const int reach = random.pick<int>({1, 2, 4, 12});
    const auto path = [&](int vertices, bool is_ring) {
      return random_path(vertices, side, reach, is_ring, random);
    };
    switch (random.integer(0, 5)) {
      case 0:
        return "MULTIPOINT" + path(random.integer(1, 2), false);
      case 1:
      case 2:
        return "LINESTRING" + path(2, false);
      case 3:
        return "POLYGON((-1 -1,30 -1,30 30,-1 30,-1 -1)," + path(4, true) + ")";
      default:
        return "POLYGON(" + path(random.integer(3, 4), true) + ")";
    }
  }

  Random random{1};
  files::TempDir dir;
};

TEST_F(PolygonWindows, FindWhatGeosFinds) {
  std::vector<std::string> texts(600);
  for (std::string& text : texts) text = random_valid([&] { return random_feature(); });
  const Dataset dataset({dir.write("map.csv", fmt::format("WKT\n{}\n", fmt::join(texts, "\n")))});
  const std::vector<reference::Feature> features = reference::features_of(texts);
  std::array<std::size_t, 3> totals{};
  for (int trial = 0; trial < 30; ++trial) {
    const std::string wkt = random_window(trial);
    const PolygonWindow window = read_polygon(wkt);
    const reference::Window theirs(reference::from_wkt(wkt));
    for (const Match match : {Match::touches, Match::overlaps, Match::inside}) {
      Ids found;
      const Query query(dataset, {.match = match});
      query.visit(window, [&](const Feature& hit) {
        found.push_back(std::get<std::int64_t>(hit.id()) - 1);
        return true;
      });
      EXPECT_EQ(query.count(window), found.size());
      totals.at(static_cast<std::size_t>(match)) += found.size();
      for (std::uint32_t i = 0; i < features.size(); ++i) {
        const bool expected = theirs.matches(features[i], match);
        ASSERT_EQ(std::binary_search(found.begin(), found.end(), i), expected) << texts[i] << " in " << wkt;
        if (!texts[i].starts_with("POLYGON") || texts[i].find("),(") != std::string::npos) continue;
        ASSERT_EQ(detail::PreparedPolygon::of(window)->ring_matches(features[i].points, match), expected);
      }
    }
  }
  EXPECT_GT(totals[0], totals[1] + 500);
  EXPECT_GT(totals[2], 500);
}

TEST_F(PolygonWindows, FindTheSegmentsThatGeosFinds) {
  std::vector<Segment> segments(3000);
  for (Segment& s : segments) {
    const int reach = random.pick<int>({0, 1, 1, 1, 1, 2, 40});
    s.a = {random.integer(0, 4 * side) / 4.0, random.integer(0, 4 * side) / 4.0};
    s.b = {s.a.x + random.integer(-reach, reach) / 4.0, s.a.y + random.integer(-reach, reach) / 4.0};
  }
  segments.insert(segments.end(), 500, Segment{{2, 0}, {2, 2}});  // No halving parts these.
  const SegmentIndex index(segments);
  Ids found;
  for (int trial = 0; trial < 40; ++trial) {
    const std::string wkt = random_window(trial);
    const reference::Window theirs(reference::from_wkt(wkt));
    Ids expected;
    for (std::uint32_t id = 0; id < segments.size(); ++id) {
      if (theirs.meets(segments[id])) expected.push_back(id);
    }
    for (const std::string_view target : detail::vector_targets()) {
      detail::use_vector_target(target);
      index.query(read_polygon(wkt), found);
      std::sort(found.begin(), found.end());
      ASSERT_EQ(found, expected) << wkt << " on " << target;
    }
    detail::use_vector_target(detail::vector_targets().front());
    ASSERT_EQ(index.count(read_polygon(wkt)), expected.size());
  }
}

TEST_F(PolygonWindows, GiveTheSameInBatchesAsOneByOneForAnyDoubles) {
  int compared = 0;
  for (const generators::Family& family : generators::families()) {
    const std::vector<Segment> segments = generators::segments(family, 2000, random);
    const detail::Blob trees = detail::IndexedSegments::build(segments);
    for (int trial = 0; trial < 12; ++trial) {
      const Segment& edge = random.pick(segments);
      const Point apex = random.pick(segments).a;
      if (detail::orientation(edge.a, edge.b, apex) == 0) continue;
      const auto window = detail::PreparedPolygon::of(PolygonWindow(Polygon{{edge.a, edge.b, apex}}));
      const auto match = Match(trial % 3);
      Ids expected;
      for (std::uint32_t id = 0; id < segments.size(); ++id) {
        if (window->matches(segments[id], match)) expected.push_back(id);
      }
      Ids found;
      query_polygon(*window, match, detail::IndexedSegments(trees.view()), found);
      std::sort(found.begin(), found.end());
      ASSERT_EQ(found, expected) << family.name << trial;
      ++compared;
    }
  }
  EXPECT_GT(compared, 50);
}

TEST_F(PolygonWindows, AreRefusedWhereGeosSeesThemIntersectThemselves) {
  int refused = 0;
  int accepted = 0;
  for (int trial = 0; trial < 20'000; ++trial) {
    const auto ring = [&](int reach) { return random_path(random.integer(3, 5), 6, reach, true, random); };
    const std::string shell = ring(6);
    const std::string wkt = trial % 3 == 0   ? fmt::format("POLYGON({})", shell)
                            : trial % 3 == 1 ? fmt::format("POLYGON({},{})", shell, ring(1))
                                             : fmt::format("MULTIPOLYGON(({}),({}))", shell, ring(2));
    const std::string reason = reference::invalidity(reference::from_wkt(wkt));
    // Mullion allows a ring that touches itself, and holes that cut the inside in two.
    if (reason.starts_with("Ring Self-intersection") || reason.starts_with("Interior is disconnected"))
      continue;
    const bool is_refused = fails_with<UsageError>([&] { read_polygon(wkt); }, "the polygon");
    ASSERT_EQ(is_refused, reason != "Valid Geometry") << wkt << ": " << reason;
    ++(is_refused ? refused : accepted);
  }
  EXPECT_GT(refused, 2000);
  EXPECT_GT(accepted, 2000);
}

TEST_F(PolygonWindows, MayTouchButNotCrossAtAVertex) {
  const Polygon hourglass{{{0, 0}, {4, 0}, {2, 2}, {4, 4}, {0, 4}, {2, 2}}};
  EXPECT_EQ(PolygonWindow(hourglass).bounds(), (Box{{0, 0}, {4, 4}}));
  const Polygon bow{{{0, 0}, {4, 0}, {2, 2}, {0, 4}, {4, 4}, {2, 2}}};
  EXPECT_TRUE(fails_with<UsageError>([&] { PolygonWindow{bow}; }, "intersects itself"));
  EXPECT_TRUE(fails_with<UsageError>([] { PolygonWindow{Polygon{{{0, 0}, {1, 0}, {0, NAN}}}}; }, "NaN"));
  EXPECT_TRUE(fails_with<UsageError>([] { PolygonWindow{Polygon{}}; }, "empty"));
}

TEST_F(PolygonWindows, ThatAreLongCorridorsCostWhatLiesAlongThem) {
  std::vector<Segment> segments(400'000);
  for (Segment& s : segments) {
    s.a = {random.uniform(0, 1000), random.uniform(0, 10)};
    s.b = {s.a.x + 0.1, s.a.y + 0.001};
  }
  const detail::Blob stored = detail::IndexedSegments::build(segments);
  const detail::IndexedSegments trees(stored.view());
  const PolygonWindow corridor(Polygon{{{0, 0}, {10, 0}, {1000, 10}, {990, 10}}});
  const detail::PreparedPolygon& prepared = *detail::PreparedPolygon::of(corridor);
  std::size_t candidates = 0;
  for (const auto& cell : covering_cells(prepared, [&](const Box& box) { return trees.count(box); }))
    candidates += trees.count(cell.box);
  Ids hits;
  query_polygon(prepared, Match::touches, trees, hits);
  EXPECT_NEAR(hits.size(), 4000, 400);
  EXPECT_LT(candidates, 5 * hits.size());
}

}  // namespace
}  // namespace mullion
