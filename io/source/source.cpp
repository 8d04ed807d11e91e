#include "io/source/source.hpp"

#include "mullion/error.hpp"

namespace mullion::detail {

std::vector<HitRun> Selection::split(const Box& window) const {
  return {[this, window](const HitSink& sink) { visit(window, sink); }};
}

std::uint64_t Selection::count_in_polygon(const PreparedPolygon& window) const {
  std::uint64_t hits = 0;
  visit_polygon(window, [&](const Hit& /*hit*/) { return ++hits > 0; });
  return hits;
}

void Selection::visit_from(std::uint64_t /*position*/, const HitSink& /*sink*/) const {
  throw UsageError("the shapes of a layout have no positions");
}

std::vector<LayerShare> Selection::density(const Box& /*window*/) const {
  throw UsageError("--density applies to layouts, and this source is a map");
}

std::vector<LayerShare> Selection::density_in_polygon(const PreparedPolygon& /*window*/) const {
  return Selection::density(empty_box);
}

std::uint64_t Selection::write_gds(std::span<const Box> /*windows*/, std::uint64_t /*limit*/,
                                   const ByteSink& /*out*/) const {
  throw UsageError("only a layout can be written as GDSII, and this source is a map");
}

std::uint64_t Selection::write_gds_in_polygon(const PreparedPolygon& /*window*/, std::uint64_t limit,
                                              const ByteSink& out) const {
  return Selection::write_gds({}, limit, out);
}

}  // namespace mullion::detail
