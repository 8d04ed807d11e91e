#include "engine/polygon/prepared_polygon.hpp"

#include <array>
#include <bit>
#include <charconv>
#include <string>
#include <tuple>
#include <utility>

#include "engine/index/shape_index.hpp"
#include "engine/polygon/edge_filter.hpp"

namespace mullion::detail {
namespace {

[[noreturn]] void refuse(const std::string& cause, const Point& place) {
  const auto text = [](double value) {
    std::array<char, 32> digits{};
    return std::string(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr);
  };
  throw UsageError("the polygon " + cause + " " + text(place.x) + "," + text(place.y));
}

/// The order of the directions from `centre` by their angle, which is above 0 and at most a full turn.
int compare_angles(const Point& centre, const Point& p, const Point& q) {
  const auto is_late = [&](const Point& r) { return r.y < centre.y || (r.y == centre.y && r.x > centre.x); };
  if (is_late(p) != is_late(q)) return is_late(p) ? 1 : -1;
  return -orientation(centre, p, q);
}

bool lies_on(const Point& p, const Segment& s) {
  return contains(bounds(s), p) && orientation(s.a, s.b, p) == 0;
}

/// `meets` with one branch in place of four that can't be predicted.
bool meets_evenly(const Box& a, const Box& b) {
  return std::max(std::max(a.min.x - b.max.x, b.min.x - a.max.x),
                  std::max(a.min.y - b.max.y, b.min.y - a.max.y)) <= 0;
}

/// Bounds on the part of a segment that lies between two values of x.
Box between_x(const Segment& s, double low, double high) {
  const Box box = intersection(bounds(s), {{low, -infinity}, {high, infinity}});
  const auto y_at = [&](double x) { return s.a.y + (x - s.a.x) / (s.b.x - s.a.x) * (s.b.y - s.a.y); };
  const double margin = 0x1p-48 * (std::abs(s.a.y) + std::abs(s.b.y)) + 0x1p-1020;
  const double first = y_at(box.min.x);
  const double last = y_at(box.max.x);
  if (!std::isfinite(first + last + margin + (s.b.x - s.a.x))) return box;
  return {{box.min.x, std::min(first, last) - margin}, {box.max.x, std::max(first, last) + margin}};
}

/// Fetches the segments into columns, and meanwhile prefetches those of the next batch.
void gather(std::span<const Segment> segments, std::span<const std::uint32_t> ids, SegmentBatch& batch) {
  batch.size = std::min(ids.size(), SegmentBatch::capacity);
  Box box = empty_box;
  for (std::size_t i = 0; i < (batch.size + 7) / 8 * 8; ++i) {
    if (i + batch.size < ids.size()) __builtin_prefetch(&checked_at(segments, ids[i + batch.size]));
    const Segment& s = checked_at(segments, ids[std::min(i, batch.size - 1)]);
    std::tie(batch.ax[i], batch.ay[i], batch.bx[i], batch.by[i]) = std::tie(s.a.x, s.a.y, s.b.x, s.b.y);
    box = united(box, bounds(s));
  }
  batch.bounds = box;
}

enum class Contact { none, touch, crossing };

/// A crossing is of both segments' interiors, in one point.
inline Contact contact_of(const Segment& s, const Segment& t) {
  if (!meets(bounds(s), bounds(t))) return Contact::none;
  const int sides_of_t = orientation(s.a, s.b, t.a) * orientation(s.a, s.b, t.b);
  if (sides_of_t > 0) return Contact::none;
  const int sides_of_s = orientation(t.a, t.b, s.a) * orientation(t.a, t.b, s.b);
  if (sides_of_s > 0) return Contact::none;
  return sides_of_s < 0 && sides_of_t < 0 ? Contact::crossing : Contact::touch;
}

/// Only for a message, so it needn't be exact.
Point crossing_of(const Segment& s, const Segment& t) {
  const auto height = [&](const Point& p) {
    return (t.b.x - t.a.x) * (p.y - t.a.y) - (t.b.y - t.a.y) * (p.x - t.a.x);
  };
  const double share = height(s.a) / (height(s.a) - height(s.b));
  const Point p{std::lerp(s.a.x, s.b.x, share), std::lerp(s.a.y, s.b.y, share)};
  return is_finite(p) ? p : s.a;
}

}  // namespace

// `winding` at a point stands for the direction just above +x. From there to the probe, counterclockwise,
// each edge that leaves the point adds one, and each that arrives takes one away.
int winding(const Segment& edge, const Probe& probe) {
  const Point& centre = probe.along.a;
  int turns = winding(edge, centre);
  if (!lies_on(centre, edge)) return turns;
  const auto is_passed = [&](const Point& end) {
    return end != centre && compare_angles(centre, end, probe.along.b) < (probe.is_left ? 1 : 0);
  };
  if (is_passed(edge.b)) ++turns;
  if (is_passed(edge.a)) --turns;
  return turns;
}

template <class Test>
bool PreparedPolygon::any_edge_near(const Box& box, Test test) const {
  if (edges_.size() <= most_scanned_edges) {
    return std::any_of(edges_.begin(), edges_.end(), [&](const Segment& edge) {
      return meets_evenly(detail::bounds(edge), box) && test(edge);
    });
  }
  ReceiverOf receiver([&](std::span<const std::uint32_t> ids) {
    return std::none_of(ids.begin(), ids.end(), [&](std::uint32_t id) { return test(edges_[id]); });
  });
  return IndexedSegments(trees_.view()).search(box, &receiver).stopped;
}

PreparedPolygon::PreparedPolygon(Shape shape)
    : shape_(std::move(shape)), bounds_(detail::bounds(shape_.points)) {
  if (!is_finite(shape_.points)) throw UsageError("the polygon has a coordinate that is NaN or infinite");
  edges_.reserve(shape_.points.size());
  std::size_t first = 0;
  bool is_shell = false;
  for (const ShapeNode& node : shape_.nodes) {
    if (has_vertices(node.type) && node.size > 0) {
      if (node.type != NodeType::ring)
        refuse("must be an area, but has a point or a line at", shape_.points[first]);
      add_ring(std::span(shape_.points).subspan(first, node.size), is_shell);
      first += node.size;
    }
    is_shell = node.type == NodeType::polygon;
  }
  if (edges_.empty()) throw UsageError("the polygon is empty");
  if (edges_.size() > most_scanned_edges) trees_ = IndexedSegments::build(edges_);
  check_edges();
}

PolygonWindow PreparedPolygon::published(std::shared_ptr<const PreparedPolygon> prepared) {
  PolygonWindow window;
  window.prepared_ = std::move(prepared);
  return window;
}

void PreparedPolygon::add_ring(std::span<const Point> ring, bool is_shell) {
  const std::size_t first = edges_.size();
  for (std::size_t i = 1; i < ring.size(); ++i) {
    if (ring[i - 1] != ring[i]) edges_.push_back({ring[i - 1], ring[i]});
  }
  const std::span<Segment> edges = std::span(edges_).subspan(first);
  if (edges.size() < 3) refuse("has a ring without area at", ring.front());
  int turns = 0;
  for (const Segment& edge : edges) turns += winding(edge, Probe{edges.front(), true});
  if ((turns > 0) == is_shell) return;
  std::reverse(edges.begin(), edges.end());
  for (Segment& edge : edges) std::swap(edge.a, edge.b);
}

/// Refuses a crossing or a shared stretch, and makes seeds where the edges touch.
void PreparedPolygon::check_pair(const Segment& first, const Segment& second) {
  const bool are_neighbours = &first + 1 == &second && first.b == second.a;
  if (are_neighbours && orientation(first.a, first.b, second.b) != 0) return;
  const Contact contact = contact_of(first, second);
  if (contact == Contact::none) return;
  if (contact == Contact::crossing) refuse("intersects itself at", crossing_of(first, second));
  const Point* shared = nullptr;
  for (const Point* end : {&first.a, &first.b, &second.a, &second.b}) {
    if (!lies_on(*end, end == &first.a || end == &first.b ? second : first)) continue;
    if (shared != nullptr && *shared != *end) refuse("intersects itself along an edge from", *shared);
    shared = end;
  }
  // A ring's last edge and its first don't count as neighbours, which gives each ring a seed.
  if (shared == nullptr || are_neighbours) return;
  for (const Segment* edge : {&first, &second}) {
    if (*shared != edge->b) seeds_.push_back({*shared, edge->b});
  }
}

void PreparedPolygon::check_edges() {
  if (edges_.size() <= most_scanned_edges) {
    std::array<Box, most_scanned_edges> boxes;
    for (std::size_t i = 0; i < edges_.size(); ++i) {
      boxes[i] = detail::bounds(edges_[i]);
      for (std::size_t j = 0; j < i; ++j) {
        if (meets_evenly(boxes[i], boxes[j])) check_pair(edges_[j], edges_[i]);
      }
    }
  } else {
    std::vector<Box> boxes(edges_.size());
    std::transform(edges_.begin(), edges_.end(), boxes.begin(),
                   [](const Segment& s) { return detail::bounds(s); });
    IndexedSegments(trees_.view()).query_each(boxes, [&](std::size_t i, std::span<const std::uint32_t> ids) {
      for (const std::uint32_t j : ids) {
        if (j < i) check_pair(edges_[j], edges_[i]);
      }
    });
  }
  const auto key = [](const Segment& s) { return std::tie(s.a.x, s.a.y, s.b.x, s.b.y); };
  std::sort(seeds_.begin(), seeds_.end(),
            [&](const Segment& s, const Segment& t) { return key(s) < key(t); });
  seeds_.erase(std::unique(seeds_.begin(), seeds_.end()), seeds_.end());
  // The winding number beside a ring changes only where another touches it, so this holds for all edges.
  for (const Segment& seed : seeds_) {
    if (winding_at({seed, true}) != 1)
      refuse("intersects itself, or has parts that overlap or a hole outside its shell, at", seed.a);
  }
}

/// For a point that is on no edge.
bool PreparedPolygon::encloses(const Point& p) const {
  int turns = 0;
  any_edge_near(ray_from(p), [&](const Segment& edge) {
    turns += winding(edge, p);
    return false;
  });
  return turns != 0;
}

int PreparedPolygon::winding_at(const Probe& probe) const {
  int turns = 0;
  any_edge_near(ray_from(probe.along.a), [&](const Segment& edge) {
    turns += winding(edge, probe);
    return false;
  });
  return turns;
}

Cover PreparedPolygon::cover_of(const Box& box) const {
  if (!meets(box, bounds_) || is_empty(box)) return Cover::none;
  if (any_edge_near(box, [&](const Segment& edge) { return meets(edge, box); })) return Cover::part;
  return encloses(box.min) ? Cover::whole : Cover::none;
}

Box PreparedPolygon::bounds_within(const Box& box) const {
  Box part = empty_box;
  any_edge_near(box, [&](const Segment& edge) {
    const Box by_y = transposed(between_x({transposed(edge.a), transposed(edge.b)}, box.min.y, box.max.y));
    const Box piece = intersection(between_x(edge, box.min.x, box.max.x), by_y);
    if (!is_empty(piece)) part = united(part, piece);
    return false;
  });
  for (const Point& corner : {box.min, box.max, Point{box.min.x, box.max.y}, Point{box.max.x, box.min.y}}) {
    if (!contains(part, corner) && encloses(corner)) part = united(part, corner);
  }
  return intersection(part, box);
}

std::size_t PreparedPolygon::keep_matches(std::span<const Segment> segments, std::span<std::uint32_t> ids,
                                          Match match) const {
  std::size_t hits = 0;
  SegmentBatch batch;
  std::array<Segment, 256> near;
  for (const std::uint32_t id : ids.first(std::min(ids.size(), SegmentBatch::capacity)))
    __builtin_prefetch(&checked_at(segments, id));
  for (std::size_t first = 0; first < ids.size(); first += batch.size) {
    gather(segments, ids.subspan(first), batch);
    std::size_t count = 0;
    const bool is_crowded =
        any_edge_near({batch.bounds.min, {infinity, batch.bounds.max.y}}, [&](const Segment& edge) {
          near[count++] = edge;
          return count == near.size();
        });
    const auto [open, crossing, odd] =
        is_crowded ? EdgeVerdicts{UINT64_MAX} : filter_edges(batch, {near.data(), count});
    std::uint64_t chosen = (match == Match::inside ? odd & ~crossing : odd | crossing) & ~open;
    const std::uint64_t in_use = UINT64_MAX >> (SegmentBatch::capacity - batch.size);
    for (std::uint64_t rest = open & in_use; rest != 0; rest &= rest - 1) {
      if (matches(segments[ids[first + std::countr_zero(rest)]], match)) chosen |= rest & -rest;
    }
    for (chosen &= in_use; chosen != 0; chosen &= chosen - 1)
      ids[hits++] = ids[first + std::countr_zero(chosen)];
  }
  return hits;
}

bool PreparedPolygon::has_vertex_on(const Segment& first, const Segment& second) const {
  return any_edge_near(intersection(detail::bounds(first), detail::bounds(second)), [&](const Segment& edge) {
    return lies_on(edge.a, first) && lies_on(edge.a, second);
  });
}

bool PreparedPolygon::has_part(const Segment& segment, bool inside) const {
  // Along an edge the two sides differ, and that stretch is neither inside nor outside.
  const auto starts_part = [&](const Point& from, const Point& to) {
    return from != to && winding_at({{from, to}, true}) == int{inside} &&
           winding_at({{from, to}, false}) == int{inside};
  };
  bool has_contact = false;
  const bool found = any_edge_near(detail::bounds(segment), [&](const Segment& edge) {
    const Contact contact = contact_of(edge, segment);
    if (contact == Contact::none) return false;
    has_contact = true;
    // Where another ring touches the edge, both sides of the crossing may be alike.
    if (contact == Contact::crossing) return !has_vertex_on(edge, segment);
    return lies_on(edge.a, segment) && starts_part(edge.a, segment.b);
  });
  // Every stretch between contacts starts at a vertex of the polygon, or at the start of the segment.
  return found || (has_contact ? starts_part(segment.a, segment.b) : encloses(segment.a) == inside);
}

bool PreparedPolygon::matches(const Segment& segment, Match match) const {
  if (match != Match::touches)
    return has_part(segment, match == Match::overlaps) == (match == Match::overlaps);
  return any_edge_near(detail::bounds(segment),
                       [&](const Segment& edge) { return contact_of(edge, segment) != Contact::none; }) ||
         encloses(segment.a);
}

bool PreparedPolygon::ring_matches(std::span<const Point> ring, Match match) const {
  const Box box = detail::bounds(ring);
  if (const Cover cover = cover_of(box); cover != Cover::part) return cover == Cover::whole;
  const auto edge = [&](std::size_t i) { return Segment{ring[i], ring[(i + 1) % ring.size()]}; };
  const bool needs_all = match == Match::inside;
  for (std::size_t i = 0; i < ring.size(); ++i) {
    if (matches(edge(i), match) != needs_all) return !needs_all;
  }
  return needs_all != is_any_enclosed(box, match, [&](const Probe& probe) {
           int turns = 0;
           for (std::size_t i = 0; i < ring.size(); ++i) turns += winding(edge(i), probe);
           return turns != 0;
         });
}

}  // namespace mullion::detail
