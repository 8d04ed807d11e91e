// Maps as GDAL reads them and GEOS tests them, without any of Mullion's code.
#pragma once

#include <geos_c.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "mullion/geometry.hpp"
#include "mullion/match.hpp"

namespace mullion::reference {

using Geometry = std::shared_ptr<const GEOSGeometry>;

/// Throws for null, which is how GEOS fails.
Geometry own(GEOSGeometry* geometry);

Geometry from_wkt(const std::string& text);
std::string to_wkt(const Geometry& geometry);

/// "Valid Geometry", or what is wrong.
std::string invalidity(const Geometry& geometry);

/// A polygon, a line or a point, as the box has it.
Geometry from_box(const Box& box);
Geometry from_segment(const Segment& segment);

/// The area if it has one, and otherwise the length.
double measure(const Geometry& geometry);

struct Feature {
  std::int64_t id;
  Geometry geometry;
  std::vector<const GEOSGeometry*> parts;  ///< Points, lines and polygons.
  std::vector<Point> points;
  std::vector<Segment> segments;
  Box bounds;
};

struct Layer {
  std::string name;
  std::vector<Feature> features;  ///< Without those that have no vertices.
};

std::vector<Layer> read(const std::string& path);
std::vector<Feature> features_of(const std::vector<std::string>& texts);

/// A window as GEOS prepares it.
class Window {
 public:
  explicit Window(Geometry geometry);

  [[nodiscard]] const Geometry& geometry() const { return geometry_; }

  /// Compares bounds alone.
  [[nodiscard]] bool may_meet(const Box& box) const;

  [[nodiscard]] bool meets(const Feature& feature) const;
  [[nodiscard]] bool meets(const Segment& segment) const;
  [[nodiscard]] bool covers(const Feature& feature) const;
  [[nodiscard]] bool matches(const Feature& feature, Match match) const;

 private:
  Geometry geometry_;
  std::shared_ptr<const GEOSPreparedGeometry> prepared_;
  Box bounds_{};
};

}  // namespace mullion::reference
