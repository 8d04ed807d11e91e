// Nearest points against nanoflann, which gets its dimension at compile time and the best of three leaf
// sizes.

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <nanoflann.hpp>

#include "apps/bench/races.hpp"
#include "apps/bench/turns.hpp"
#include "engine/geometry/box.hpp"
#include "mullion/kd_tree.hpp"

namespace mullion::bench {
namespace {

constexpr int rounds = 5;

template <std::size_t dimension>
struct Cloud {
  std::span<const double> coordinates;

  [[nodiscard]] std::size_t kdtree_get_point_count() const { return coordinates.size() / dimension; }
  [[nodiscard]] double kdtree_get_pt(std::size_t i, std::size_t axis) const {
    return coordinates[i * dimension + axis];
  }
  template <class Bounds>
  bool kdtree_get_bbox(Bounds& /*bounds*/) const {
    return false;
  }
};

/// Each round has its own share of the targets. Points may tie, so the digest is of the distances.
template <std::size_t dimension, class Find>
Turn over_targets(std::span<const double> targets, Find digest_of_nearest) {
  return [=](int round) mutable {
    const std::size_t share = targets.size() / (rounds + 1);
    std::uint64_t digest = 0;
    for (std::size_t i = 0; i < share; i += dimension)
      digest += digest_of_nearest(targets.subspan(round * share + i, dimension));
    return digest;
  };
}

template <std::size_t dimension>
void race_set(std::string_view name, std::span<const double> points, std::span<const double> targets) {
  using Peer = nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Cloud<dimension>>,
                                                   Cloud<dimension>, dimension>;
  const Cloud<dimension> cloud{points};
  const std::array peers{Peer(dimension, cloud, {5}), Peer(dimension, cloud, {10}),
                         Peer(dimension, cloud, {24})};
  const KdTree tree(dimension, points);
  for (const std::size_t k : {1, 10, 100}) {
    const auto asked = k < 100 ? targets : targets.first(targets.size() / 10);
    std::vector<Turn> turns{
        over_targets<dimension>(asked, [&, found = std::vector<Neighbour>()](auto target) mutable {
          tree.nearest(target, k, found);
          std::uint64_t digest = 0;
          for (const Neighbour& neighbour : found) digest += std::bit_cast<std::uint64_t>(neighbour.distance);
          return digest;
        })};
    for (const Peer& peer : peers) {
      turns.push_back(over_targets<dimension>(asked, [&, ids = std::vector<std::uint32_t>(k),
                                                      squares = std::vector<double>(k)](auto target) mutable {
        peer.knnSearch(target.data(), k, ids.data(), squares.data());
        std::uint64_t digest = 0;
        for (const double square : squares) digest += std::bit_cast<std::uint64_t>(std::sqrt(square));
        return digest;
      }));
    }
    const std::vector<double> seconds = take_turns(turns, rounds);
    const double peer = *std::min_element(seconds.begin() + 1, seconds.end());
    const double to_microseconds = 1e6 * (rounds + 1) * dimension / static_cast<double>(asked.size());
    fmt::print("| {} | {} | {} | {} | {:.2f} | {:.2f} | {:.1f}× |\n", name, tree.size(), dimension, k,
               peer * to_microseconds, seconds.front() * to_microseconds, peer / seconds.front());
  }
}

template <std::size_t dimension>
void race_uniform(std::size_t count, std::size_t targets_a_round) {
  std::mt19937_64 random(4);
  std::vector<double> all((count + (rounds + 1) * targets_a_round) * dimension);
  for (double& coordinate : all) coordinate = unit_random(random);
  race_set<dimension>("uniform", std::span(all).first(count * dimension),
                      std::span(all).subspan(count * dimension));
}

/// One end of each segment, asked from anywhere within their bounds.
void race_ends(const std::string& name, std::span<const Segment> segments) {
  std::vector<double> points;
  Box extent = detail::empty_box;
  for (const Segment& segment : segments) {
    points.insert(points.end(), {segment.a.x, segment.a.y});
    extent = detail::united(extent, segment.a);
  }
  std::mt19937_64 random(5);
  std::vector<double> targets;
  for (int i = 0; i < (rounds + 1) * 50'000; ++i) {
    targets.insert(targets.end(), {std::lerp(extent.min.x, extent.max.x, unit_random(random)),
                                   std::lerp(extent.min.y, extent.max.y, unit_random(random))});
  }
  race_set<2>(name, points, targets);
}

}  // namespace

void race_neighbours(const Settings& settings) {
  fmt::print(
      "Microseconds a query on one thread. All distances are compared.\n\n"
      "| Points | n | Dimension | k | nanoflann | Mullion | Ratio |\n|---|--:|--:|--:|--:|--:|--:|\n");
  race_uniform<2>(10'000, 50'000);
  race_uniform<2>(1'300'000, 50'000);
  race_uniform<3>(1'300'000, 30'000);
  race_uniform<8>(200'000, 2000);
  for (const std::string& name : settings.workloads) {
    if (name == "roads" || name == "chip") race_ends(name, load_workload(name, settings.data));
  }
}

}  // namespace mullion::bench
