// Turns the placed shapes of one answer into the hits that every writer takes.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/geometry/ring.hpp"
#include "engine/geometry/shape.hpp"
#include "io/layout/finder.hpp"

namespace mullion::detail::layout {

/// Windows are in grid steps. Every function returns false once the sink has had enough.
class HitMaker {
 public:
  HitMaker(const Finder& finder, const QueryOptions& options, std::span<const ShapeField> fields,
           const HitSink& sink)
      : layout_(finder.layout()),
        options_(options),
        fields_(fields),
        sink_(sink),
        known_(finder.properties()) {}

  // The shape, or those of its segments that match, cut to the window if the options ask for that.
  bool offer(const PlacedShape& shape, const Box& window);
  bool offer(const PlacedShape& shape, const PreparedPolygon& window);

  /// The shape, or that one of its segments, uncut.
  bool offer_whole(const PlacedShape& shape, std::size_t segment);

 private:
  template <class AnyWindow>
  bool offer_in(const PlacedShape& shape, const AnyWindow& window);

  /// Sets `ring_`, and returns the number of pieces: the segments if they are asked for, or else one.
  std::size_t load(const PlacedShape& shape);
  ShapeView piece(std::size_t number);
  bool emit(const PlacedShape& shape, const ShapeView& geometry, std::size_t number);

  const Layout& layout_;
  const QueryOptions& options_;
  std::span<const ShapeField> fields_;
  const HitSink& sink_;
  ShapeProperties known_;
  Ring ring_;  ///< Closed, unless it is a label's point.
  std::array<ShapeNode, 2> nodes_{};
  Shape clipped_;
  std::vector<Point> points_;
  std::vector<Property> properties_;
};

}  // namespace mullion::detail::layout
