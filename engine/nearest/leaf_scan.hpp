// The usual case of a search for a few nearest segments, straight from the leaves of the range tree.
//
// Their blocks hold each short segment's ends as floats, so a kernel measures 16 at a time, and only those
// that may be among the nearest are fetched. Of a long segment they hold only the anchor.
#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "engine/nearest/nearest_search.hpp"
#include "engine/nearest/plane_ruler.hpp"
#include "engine/trees/range_tree.hpp"
#include "mullion/neighbour.hpp"

namespace mullion::detail {

struct LeafScan {
  static constexpr std::size_t max_k = 32;

  /// Floats up to this size can be squared.
  static constexpr float max_magnitude = 0x1p40F;

  BlobView blob;  ///< Built in this process, and so not damaged.
  const RangeTree& tree;
  const FloatFrame& frame;
  std::span<const Segment> segments;
  const PlaneRuler& ruler;
  NearestSet<Neighbour>& nearest;

  /// Offers the other long ones in the reach, or gives up. It runs while the rest come from memory.
  std::function<bool(const Box& reach)> search_entering;
};

/// Finds a reach that holds the k nearest. Offers the short segments among those, and the long ones with
/// their anchors in the reach. Returns false if it gives up, as it does where the reach holds very many.
bool scan_leaves(const LeafScan& scan);

}  // namespace mullion::detail
