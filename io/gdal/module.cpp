// The entry of the GDAL module.

#include "io/gdal/gdal_module.hpp"
#include "io/gdal/geometry.hpp"
#include "io/gdal/messages.hpp"
#include "io/gdal/overlay.hpp"
#include "io/gdal/reader.hpp"
#include "io/gdal/spatial_reference.hpp"
#include "io/gdal/writer.hpp"

namespace mullion::detail {
namespace {

class Module : public GdalModule {
 public:
  Module() {
    const GdalMessages quiet;
    GDALAllRegister();
    OSRSetPROJEnableNetwork(FALSE);  // Or a CRS could have PROJ fetch the grid that it names.
  }

  [[nodiscard]] std::vector<Map> read(const MapFile& file, Reporter& reporter) const override {
    return read_with_gdal(file, reporter);
  }

  bool parse_wkt(const std::string& text, Shape& shape) const override { return wkt_to_shape(text, shape); }

  [[nodiscard]] std::optional<Crs> describe_crs(const std::string& definition) const override {
    return crs_from_definition(definition);
  }

  [[nodiscard]] std::unique_ptr<Reprojector> reprojector(const Crs& from, const Crs& to) const override {
    return make_reprojector(from, to);
  }

  [[nodiscard]] std::optional<ProjectionBase> projection_base(const Crs& crs) const override {
    return base_of(crs);
  }

  [[nodiscard]] Shape dissolved(const ShapeView& polygons) const override { return dissolve(polygons); }

  [[nodiscard]] Shape intersection(const ShapeView& shape, const ShapeView& window,
                                   bool is_nonzero) const override {
    return intersect(shape, window, is_nonzero);
  }

  [[nodiscard]] std::unique_ptr<HitWriter> create(const HitFile& file, Reporter& reporter) const override {
    return make_writer(file, reporter);
  }
};

}  // namespace
}  // namespace mullion::detail

extern "C" const void* mullion_module() {
  static const mullion::detail::Module instance;
  return static_cast<const mullion::detail::GdalModule*>(&instance);
}
