// The search behind SegmentIndex::nearest.
#pragma once

#include "engine/nearest/nearest_search.hpp"
#include "mullion/neighbour.hpp"

namespace mullion::detail {

/// `bytes` are IndexedSegments that were built in this process.
void find_nearest_segments(BlobView bytes, const Point& point, NearestSet<Neighbour>& nearest);

}  // namespace mullion::detail
