// The R-trees that users have today, each followed by an exact test. They borrow the segments.
#pragma once

#include <memory>
#include <span>
#include <string>

#include "apps/bench/race.hpp"
#include "engine/geometry/segment.hpp"

namespace mullion::bench {

/// Boost.Geometry's R-tree, bulk loaded, with 16 entries a node.
Contender boost_rtree(std::span<const Segment> segments);

/// GEOS's TemplateSTRtree, with its default of 10.
Contender geos_strtree(std::span<const Segment> segments);

/// Makes a contender of a tree whose `candidates(window, found)` calls `found(box, id)`.
template <class Tree>
Contender with_exact_test(std::string name, std::shared_ptr<Tree> tree, std::span<const Segment> segments) {
  // The box settles all but those at a corner, which spares the peer a cache miss for nearly every hit.
  const auto is_hit = [segments](const Box& box, std::uint32_t id, const Box& window) {
    return (window.min.x <= box.min.x && box.max.x <= window.max.x) ||
           (window.min.y <= box.min.y && box.max.y <= window.max.y) || box.min.x == box.max.x ||
           box.min.y == box.max.y || detail::meets(segments[id], window);
  };
  return {std::move(name),
          [=](const Box& window, std::vector<std::uint32_t>& ids) {
            ids.clear();
            tree->candidates(window, [&](const Box& box, std::uint32_t id) {
              if (is_hit(box, id, window)) ids.push_back(id);
            });
          },
          [=](const Box& window) {
            std::size_t count = 0;
            tree->candidates(window,
                             [&](const Box& box, std::uint32_t id) { count += is_hit(box, id, window); });
            return count;
          }};
}

}  // namespace mullion::bench
