// Geometries in well-known text (ISO 19125), also with the "SRID=3857;" that PostGIS puts before them.
//
// GDAL would take longer to load than a query takes, wouldn't say where the text goes wrong, and would take
// the numbers after a forgotten comma for Z and M.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "engine/geometry/shape.hpp"
#include "io/source/source.hpp"

namespace mullion::detail {

/// Every failure is a UsageError that gives the line and column within the text.
class WktReader {
 public:
  /// `text` is borrowed.
  explicit WktReader(std::string_view text);

  /// Whether a geometry seems to come next.
  [[nodiscard]] bool is_at_geometry() const;

  /// Passes over the quotes, commas and semicolons that people put around geometries.
  bool at_end();

  /// Replaces `shape` with the next geometry. Open rings stay open.
  void read(Shape& shape);

  /// The same for a polygon, a multi-polygon or a collection of those.
  void read_area(Shape& shape);

  void expect_end() const;

  [[nodiscard]] bool has_measures() const { return has_measures_; }

  /// The EPSG code that the geometries so far have named, or 0.
  [[nodiscard]] std::int64_t srid() const { return srid_; }

 private:
  [[noreturn]] void fail(std::string_view expected) const;
  void advance(std::size_t count);
  bool take(std::string_view text);
  [[nodiscard]] std::string_view word() const;
  void take_srid();
  std::optional<NodeType> take_type();
  void geometry(Shape& shape, int depth);
  void body(Shape& shape, NodeType type, int depth);
  void vertex(Shape& shape);

  std::string_view text_;
  std::string_view rest_;
  std::int64_t srid_ = 0;
  bool is_too_large_ = false;
  bool wants_areas_ = false;
  bool has_measures_ = false;

  // Of the geometry at hand.
  bool third_is_measure_ = false;
  int axes_ = 0;
};

/// Unknown for 0. Throws UsageError if EPSG has no such code.
Crs crs_of_srid(std::int64_t srid);

}  // namespace mullion::detail
