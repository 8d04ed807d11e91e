#include "apps/bench/search_race.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>
#include <numeric>

#include "apps/bench/races.hpp"
#include "apps/bench/turns.hpp"
#include "engine/nearest/plane_ruler.hpp"

namespace mullion::bench {
namespace {

constexpr int rounds = 5;

using Ring = std::vector<Point>;

struct PolygonClass {
  std::string name;
  double hits_in_bounds;
  int vertices;  ///< 4 is a corridor from corner to corner, and more are a star.
  std::size_t windows_a_round;
};

Ring ring_in(const Box& box, int vertices, std::mt19937_64& random) {
  Ring ring;
  const auto add = [&](double x, double y) {
    ring.push_back({std::lerp(box.min.x, box.max.x, x), std::lerp(box.min.y, box.max.y, y)});
  };
  if (vertices == 4) {
    for (const auto& [x, y] : {Point{0, 0}, {0.01, 0}, {1, 1}, {0.99, 1}}) add(x, y);
  } else {
    const double phase = 2 * std::numbers::pi * unit_random(random);
    for (int i = 0; i < vertices; ++i) {
      const double angle = 2 * std::numbers::pi * i / vertices;
      const double radius = 0.35 + 0.1 * std::sin(5 * angle + phase) + 0.4 / vertices * unit_random(random);
      add(0.5 + radius * std::cos(angle), 0.5 + radius * std::sin(angle));
    }
  }
  ring.push_back(ring.front());
  return ring;
}

void race_polygon_class(const std::string& workload, const PolygonClass& kind, const SegmentIndex& index,
                        const std::vector<PolygonSearch>& searches) {
  WindowSupply supply(index, {"", kind.hits_in_bounds, 1, false});
  std::mt19937_64 random(1);
  std::vector<std::vector<Ring>> rings(rounds + 1);
  for (std::vector<Ring>& round : rings) {
    for (const Box& box : supply.next(kind.windows_a_round))
      round.push_back(ring_in(box, kind.vertices, random));
  }
  double hits = 0;
  std::vector<std::uint32_t> ids;
  std::vector<Turn> turns;
  turns.reserve(searches.size());
  for (const PolygonSearch& search : searches) {
    turns.emplace_back([&](int round) {
      std::uint64_t digest = 0;
      for (const Ring& ring : rings[round]) {
        ids.clear();
        search(ring, ids);
        digest = std::accumulate(ids.begin(), ids.end(), 31 * digest + ids.size());
        hits += static_cast<double>(ids.size());
      }
      return digest;
    });
  }
  const std::vector<double> time = take_turns(turns, rounds);
  const double scale = 1e6 / static_cast<double>(kind.windows_a_round);
  const double boost = std::min(time[0], time[1]);
  fmt::print("| {:8} | {:18} | {:6.0f} | {:9.1f} | {:9.1f} | {:7.2f} | {:5.1f}× |\n", workload, kind.name,
             hits / static_cast<double>(searches.size() * rings.size() * kind.windows_a_round), scale * boost,
             scale * time[2], scale * time[3], std::min(boost, time[2]) / time[3]);
}

/// Near a segment, as a position fix is near its road; or anywhere within the bounds.
std::vector<Point> random_points(std::span<const Segment> segments, bool is_near, std::size_t count) {
  Box extent = detail::empty_box;
  for (const Segment& segment : segments) extent = detail::united(extent, detail::bounds(segment));
  const double reach = 1e-4 * (extent.max.x - extent.min.x);
  std::mt19937_64 random(1);
  std::vector<Point> points(count);
  for (Point& p : points) {
    const Segment& s = segments[random() % segments.size()];
    const double share = unit_random(random);
    const Point on{std::lerp(s.a.x, s.b.x, share), std::lerp(s.a.y, s.b.y, share)};
    const Box box = is_near ? Box{{on.x - reach, on.y - reach}, {on.x + reach, on.y + reach}} : extent;
    p = {std::lerp(box.min.x, box.max.x, unit_random(random)),
         std::lerp(box.min.y, box.max.y, unit_random(random))};
  }
  return points;
}

void race_nearest_class(const std::string& workload, const SegmentIndex& index, bool is_near, std::size_t k,
                        const std::vector<NearestSearch>& peers) {
  const std::size_t count = k == 1 ? 10'000 : 4000;
  const std::vector<Point> points = random_points(index.segments(), is_near, count * (rounds + 1));
  std::vector<Neighbour> neighbours;
  std::vector<Segment> found;
  // Contenders may break ties differently, so it is the distances that must agree.
  for (const Point& p : std::span(points).first(count)) {
    index.nearest(p, k, neighbours);
    for (const NearestSearch& search : peers) {
      found.clear();
      search(p, k, found);
      double difference = 0;
      for (const Segment& segment : found) difference += detail::PlaneRuler(p).to(segment);
      for (const Neighbour& neighbour : neighbours) difference -= neighbour.distance;
      if (std::abs(difference) > 1e-9 * neighbours.back().distance)
        throw Error("the nearest segments disagree");
    }
  }
  const auto turn_of = [&](auto search) -> Turn {
    return [&points, count, search](int round) {
      std::uint64_t total = 0;
      for (const Point& p : std::span(points).subspan(round * count, count)) total += search(p);
      return total;
    };
  };
  std::vector<Turn> turns = {turn_of([&](const Point& p) {
    index.nearest(p, k, neighbours);
    return neighbours.size();
  })};
  for (const NearestSearch& search : peers) {
    turns.push_back(turn_of([&](const Point& p) {
      found.clear();
      search(p, k, found);
      return found.size();
    }));
  }
  const std::vector<double> time = take_turns(turns, rounds);
  const double scale = 1e6 / static_cast<double>(count);
  fmt::print("| {:8} | {:8} | {:2} | {:7.2f} | {:>7} | {:7.2f} | {:5.1f}× |\n", workload,
             is_near ? "near" : "anywhere", k, scale * time[1],
             peers.size() > 1 ? fmt::format("{:.2f}", scale * time[2]) : "", scale * time[0],
             std::min(time[1], time.back()) / time[0]);
}

}  // namespace

void race_polygons(const Settings& settings) {
  fmt::print(
      "Segments in a polygon, in microseconds a window on one thread, with its preparation. Boost is the\n"
      "faster of pruning by the polygon and testing what its bounds hold. The ratio is to the faster "
      "peer.\n\n"
      "| Workload | Polygon            | Mean k |     Boost |      GEOS | Mullion |  Ratio |\n"
      "|----------|--------------------|-------:|----------:|----------:|--------:|-------:|\n");
  const std::vector<PolygonClass> classes = {{"12 vertices", 20, 12, 2000},
                                             {"12 vertices", 2500, 12, 60},
                                             {"12 vertices", 250'000, 12, 2},
                                             {"1,000 vertices", 25'000, 1000, 2},
                                             {"diagonal corridor", 100'000, 4, 6}};
  for (const std::string& name : settings.workloads) {
    if (workload_files(name, settings.data).empty()) continue;  // The peers would take minutes on the others.
    const SegmentIndex index(load_workload(name, settings.data));
    std::vector<PolygonSearch> searches = boost_searches(index.segments()).polygons;
    searches.push_back(geos_searches(index.segments()).polygons.front());
    searches.emplace_back([&](std::span<const Point> ring, std::vector<std::uint32_t>& ids) {
      index.query(PolygonWindow(Polygon{{ring.begin(), ring.end()}}), ids);
    });
    for (const PolygonClass& kind : classes) race_polygon_class(name, kind, index, searches);
  }
}

void race_nearest(const Settings& settings) {
  fmt::print(
      "The k nearest segments, in microseconds a point on one thread. A near point is within a "
      "ten-thousandth\n"
      "of the data's width of a random segment. GEOS finds only one. The ratio is to the faster peer.\n\n"
      "| Workload | Point    |  k |   Boost |    GEOS | Mullion |  Ratio |\n"
      "|----------|----------|---:|--------:|--------:|--------:|-------:|\n");
  for (const std::string& name : settings.workloads) {
    if (workload_files(name, settings.data).empty()) continue;
    const SegmentIndex index(load_workload(name, settings.data));
    const NearestSearch boost = boost_searches(index.segments()).nearest;
    const NearestSearch geos = geos_searches(index.segments()).nearest;
    for (const bool is_near : {true, false}) {
      race_nearest_class(name, index, is_near, 1, {boost, geos});
      race_nearest_class(name, index, is_near, 10, {boost});
    }
  }
}

}  // namespace mullion::bench
