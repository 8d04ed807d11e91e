#include "io/layout/hit_maker.hpp"

#include <algorithm>

#include "engine/clip/clip.hpp"
#include "engine/geometry/shape_rings.hpp"
#include "io/source/polygon_clip.hpp"

namespace mullion::detail::layout {
namespace {

bool is_match(const Segment& segment, const Box& window, Match match) {
  return matches(segment, window, match);
}
bool is_match(const Segment& segment, const PreparedPolygon& window, Match match) {
  return window.matches(segment, match);
}

void cut(const ShapeView& shape, const Box& window, Shape& out) { clip(shape, window, out); }
void cut(const ShapeView& shape, const PreparedPolygon& window, Shape& out) {
  clip_outline_to_polygon(shape, window, out);
}

/// That of all shells, less their holes.
double area_of(const ShapeView& shape) {
  double total = 0;
  for_each_ring(shape, [&](std::span<const Point> ring, bool is_shell) {
    total += (is_shell ? 1 : -1) * std::abs(signed_area(ring));
  });
  return total;
}

}  // namespace

bool HitMaker::offer(const PlacedShape& shape, const Box& window) { return offer_in(shape, window); }
bool HitMaker::offer(const PlacedShape& shape, const PreparedPolygon& window) {
  return offer_in(shape, window);
}

bool HitMaker::offer_whole(const PlacedShape& shape, std::size_t segment) {
  load(shape);
  return emit(shape, piece(segment), segment);
}

template <class AnyWindow>
bool HitMaker::offer_in(const PlacedShape& shape, const AnyWindow& window) {
  for (std::size_t i = 0, pieces = load(shape); i < pieces; ++i) {
    ShapeView geometry = piece(i);
    if (options_.segments &&
        !is_match({geometry.points.front(), geometry.points.back()}, window, options_.match))
      continue;
    if (options_.clip) {
      cut(geometry, window, clipped_);
      geometry = clipped_.view();
    }
    if (!geometry.nodes.empty() && !emit(shape, geometry, i)) return false;
  }
  return true;
}

std::size_t HitMaker::load(const PlacedShape& shape) {
  place(layout_, shape, ring_);
  if (shape.shape.kind == ShapeKind::label) return 1;
  ring_.push_back(ring_.front());
  return options_.segments ? ring_.size() - 1 : 1;
}

ShapeView HitMaker::piece(std::size_t number) {
  if (ring_.size() > 1 && !options_.segments) {
    nodes_ = {{{NodeType::polygon, 1}, {NodeType::ring, std::uint32_t(ring_.size())}}};
    return {nodes_, ring_};
  }
  nodes_[0] = ring_.size() == 1 ? ShapeNode{NodeType::point, 1} : ShapeNode{NodeType::line, 2};
  return {std::span(nodes_).first(1), std::span(ring_).subspan(number, nodes_[0].size)};
}

bool HitMaker::emit(const PlacedShape& shape, const ShapeView& geometry, std::size_t number) {
  points_.resize(geometry.points.size());
  std::transform(geometry.points.begin(), geometry.points.end(), points_.begin(),
                 [&](const Point& p) { return layout_.unit().to_micrometres(p); });
  const auto value_of = [&](ShapeField field) -> Value {
    if (field == ShapeField::area) return layout_.unit().to_square_micrometres(area_of(geometry));
    if (field != ShapeField::segment) return known_.value(field, shape);
    return shape.shape.kind == ShapeKind::label ? Value() : Value(std::int64_t(number));
  };
  properties_.clear();
  for (std::uint32_t i = 0; i < fields_.size(); ++i) {
    if (const Value value = value_of(fields_[i]); value != Value()) properties_.push_back({i, value});
  }
  return sink_({{}, properties_, {geometry.nodes, points_}});
}

}  // namespace mullion::detail::layout
