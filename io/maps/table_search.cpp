#include "io/maps/table_search.hpp"

#include <algorithm>
#include <bit>

#include "io/maps/antimeridian.hpp"

namespace mullion::detail {
namespace {

/// A feature that was cut at the antimeridian is inside if each of its pieces is on one side or the other.
bool is_inside(const ShapeView& shape, const WindowParts& parts) {
  return !any_path(shape, [&](std::span<const Point> path) {
    const Box box = bounds(path);
    return std::none_of(parts.begin(), parts.end(), [&](const Box& part) { return contains(part, box); });
  });
}

/// The ids in ascending order. Many are sorted quicker by marking them.
std::vector<SegmentPlace> in_order(std::vector<std::uint32_t>& ids, std::uint32_t features) {
  std::vector<SegmentPlace> places;
  places.reserve(ids.size());
  if (ids.size() <= features / 1024) {
    std::sort(ids.begin(), ids.end());
    for (const std::uint32_t id : ids) places.push_back({id, 0});
    return places;
  }
  std::vector<std::uint64_t> marks(features / 64 + 1);
  for (const std::uint32_t id : ids) marks[id / 64] |= std::uint64_t{1} << id % 64;
  for (std::uint32_t i = 0; i < marks.size(); ++i) {
    for (std::uint64_t rest = marks[i]; rest != 0; rest &= rest - 1)
      places.push_back({64 * i + std::countr_zero(rest), 0});
  }
  return places;
}

}  // namespace

std::vector<SegmentPlace> TableSearch::find(const Box& window) const {
  const WindowParts parts(window);
  std::vector<SegmentPlace> places;
  if (by_segment_) {
    for (const Box& part : parts) segments_.query(part, match_, places);
    std::sort(places.begin(), places.end());
  } else {
    const bool is_split_inside = match_ == Match::inside && parts.size() > 1;
    std::vector<std::uint32_t> ids;
    for (const Box& part : parts) features_.query(part, is_split_inside ? Match::touches : match_, ids);
    if (is_split_inside)
      std::erase_if(ids, [&](std::uint32_t id) { return !is_inside(features_.shapes().at(id), parts); });
    places = in_order(ids, features_.shapes().size());
  }
  places.erase(std::unique(places.begin(), places.end()), places.end());
  return without_repeats(std::move(places));
}

std::vector<SegmentPlace> TableSearch::find(const PreparedPolygon& window) const {
  if (by_segment_) {
    std::vector<SegmentPlace> places;
    segments_.query(window, match_, places);
    std::sort(places.begin(), places.end());
    return without_repeats(std::move(places));
  }
  std::vector<std::uint32_t> ids;
  features_.query(window, match_, ids);
  return without_repeats(in_order(ids, features_.shapes().size()));
}

std::size_t TableSearch::count(const Box& window) const {
  if (WindowParts(window).size() != 1 || repeats_.size() > 0) return find(window).size();
  return by_segment_ ? segments_.count(window, match_) : features_.count(window, match_);
}

std::vector<SegmentPlace> TableSearch::without_repeats(std::vector<SegmentPlace> places) const {
  if (repeats_.size() > 0)
    std::erase_if(places, [&](const SegmentPlace& place) { return repeats_.has(place.feature); });
  return places;
}

}  // namespace mullion::detail
