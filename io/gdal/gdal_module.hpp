// All that Mullion asks of GDAL. The rest of this folder is the module that answers.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "io/maps/map.hpp"
#include "io/maps/map_file.hpp"
#include "io/modules/module.hpp"
#include "io/output/hit_schema.hpp"
#include "io/output/output_format.hpp"

namespace mullion::detail {

class Reprojector {
 public:
  virtual ~Reprojector() = default;

  /// Any thread may call it. Throws InputError for a point that has no place in the target CRS.
  virtual void apply(std::span<Point> points) const = 0;
};

/// The longitudes and latitudes that a projection starts from.
struct ProjectionBase {
  Crs degrees;
  double central_meridian;
};

class HitWriter {
 public:
  virtual ~HitWriter() = default;

  virtual void write(const Hit& hit, const Value& window_label) = 0;
  virtual void close() = 0;
};

struct HitFile {
  std::string path;
  std::string name;  ///< For messages.
  OutputFormat format;
  HitSchema schema;
};

class GdalModule {
 public:
  virtual ~GdalModule() = default;

  /// Reads a shapefile, zipped or not, a GeoPackage, FlatGeobuf or OpenStreetMap data, as a map for each
  /// layer.
  [[nodiscard]] virtual std::vector<Map> read(const MapFile& file, Reporter& reporter) const = 0;

  /// Replaces `shape`. Returns false if the text isn't a geometry.
  virtual bool parse_wkt(const std::string& text, Shape& shape) const = 0;

  /// From a code, a URN, well-known text or a PROJ string. It never follows a path or a URL.
  [[nodiscard]] virtual std::optional<Crs> describe_crs(const std::string& definition) const = 0;

  [[nodiscard]] virtual std::unique_ptr<Reprojector> reprojector(const Crs& from, const Crs& to) const = 0;

  /// Nothing for a CRS that is no projection of degrees.
  [[nodiscard]] virtual std::optional<ProjectionBase> projection_base(const Crs& crs) const = 0;

  /// The overlays of overlay.hpp.
  [[nodiscard]] virtual Shape dissolved(const ShapeView& polygons) const = 0;
  [[nodiscard]] virtual Shape intersection(const ShapeView& shape, const ShapeView& window,
                                           bool is_nonzero) const = 0;

  [[nodiscard]] virtual std::unique_ptr<HitWriter> create(const HitFile& file, Reporter& reporter) const = 0;
};

/// Loads the module on the first call.
inline const GdalModule& gdal() {
  static const auto* const instance = static_cast<const GdalModule*>(load_module("gdal"));
  return *instance;
}

}  // namespace mullion::detail
