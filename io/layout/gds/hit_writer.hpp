// -o FILE.gds: the hits of some windows as a flat layout, on the source's grid and at their own coordinates.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "io/layout/finder.hpp"
#include "io/source/reporter.hpp"
#include "io/source/source.hpp"

namespace mullion::detail::layout {

struct GdsRequest {
  std::uint64_t limit;  ///< Of each window's hits.
  bool clip;
  std::function<void()> on_loss;  ///< Hears of each hit whose clipped parts all vanish as they are rounded.
};

/// Returns how many were written. Windows are in grid steps, and of several each gets a cell that the top
/// cell places.
std::uint64_t write_hits_as_gds(const Finder& finder, std::span<const Box> windows, const GdsRequest& request,
                                const ByteSink& out);
std::uint64_t write_hits_as_gds(const Finder& finder, const PreparedPolygon& window,
                                const GdsRequest& request, const ByteSink& out);

/// Layers that have only a name are numbered in their order. This tells how, if any is picked.
void warn_of_gds_numbering(const Finder& finder, Reporter& reporter);

}  // namespace mullion::detail::layout
