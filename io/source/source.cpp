#include "io/source/source.hpp"

#include "mullion/error.hpp"

namespace mullion::detail {

std::vector<HitRun> Selection::split(const Box& window) const {
  return {[this, window](const HitSink& sink) { visit(window, sink); }};
}

std::vector<LayerShare> Selection::density(const Box& /*window*/) const {
  throw UsageError("--density applies to layouts, and this source is a map");
}

std::uint64_t Selection::write_gds(std::span<const Box> /*windows*/, std::uint64_t /*limit*/,
                                   const ByteSink& /*out*/) const {
  throw UsageError("only a layout can be written as GDSII, and this source is a map");
}

}  // namespace mullion::detail
