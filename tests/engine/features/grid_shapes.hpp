// Geometries of every type on a small grid of whole numbers, where ties abound, and brute force for them.
#pragma once

#include <vector>

#include "engine/features/feature_shapes.hpp"
#include "mullion/match.hpp"
#include "tests/support/generators.hpp"

namespace mullion::grid {

inline constexpr int side = 200;

/// Null and empty ones too. Lines and rings cross themselves, and some have hundreds of vertices.
detail::FeatureShapes random_shapes(int count, generators::Random& random);

/// Of every size, lines and points too.
Box random_window(generators::Random& random);

std::vector<Segment> segments_of(const detail::ShapeView& shape);

/// Whether a point that is on none of the shape's rings lies in one of its polygons.
bool encloses(const detail::ShapeView& shape, const Point& p);

bool is_hit(const detail::ShapeView& shape, const Box& window, Match match);
bool is_hit(const Segment& segment, const Box& window, Match match);

}  // namespace mullion::grid
