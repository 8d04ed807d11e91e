#include "io/gdal/writer.hpp"

#include <fmt/core.h>

#include <set>

#include "io/gdal/checked_writes.hpp"
#include "io/gdal/geometry.hpp"
#include "io/gdal/messages.hpp"
#include "io/gdal/spatial_reference.hpp"
#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"

namespace mullion::detail {
namespace {

const char* driver_name(OutputFormat format) {
  if (format == OutputFormat::geopackage) return "GPKG";
  return format == OutputFormat::flatgeobuf ? "FlatGeobuf" : "ESRI Shapefile";
}

/// What a format has no type for is written as text.
OGRFieldType gdal_type(FieldType type, OutputFormat format) {
  if (type == FieldType::integer) return OFTInteger64;
  if (type == FieldType::real) return OFTReal;
  if (type == FieldType::boolean) return OFTInteger;
  if (type == FieldType::date && format != OutputFormat::flatgeobuf) return OFTDate;
  return type == FieldType::date_time && format != OutputFormat::shapefile ? OFTDateTime : OFTString;
}

class GdalWriter : public HitWriter {
 public:
  GdalWriter(HitFile file, Reporter& reporter) : file_(std::move(file)), reporter_(reporter) {
    GDALDriverH driver = GDALGetDriverByName(driver_name(file_.format));
    const std::string path = checks_own_writes() ? file_.path : checked_path(file_.path);
    if (driver != nullptr) dataset_.reset(GDALCreate(driver, path.c_str(), 0, 0, 0, GDT_Unknown, nullptr));
    check(dataset_ != nullptr);
    create_layer();
    // SQLite would otherwise wait for the disk after each feature.
    if (file_.format == OutputFormat::geopackage)
      check(GDALDatasetStartTransaction(dataset_.get(), FALSE) == OGRERR_NONE);
  }

  void write(const Hit& hit, const Value& window_label) override {
    const OwnedFeature feature(OGR_F_Create(OGR_L_GetLayerDefn(layer_)));
    file_.schema.fill_row(hit, window_label, row_);
    for (std::size_t i = 0; i < row_.size(); ++i) set_field(feature.get(), static_cast<int>(i), row_[i]);
    OGR_F_SetGeometryDirectly(feature.get(), geometry_of(hit.shape).release());
    check(OGR_L_CreateFeature(layer_, feature.get()) == OGRERR_NONE);
  }

  void close() override {
    if (file_.format == OutputFormat::geopackage)
      check(GDALDatasetCommitTransaction(dataset_.get()) == OGRERR_NONE);
    dataset_.reset();
    check(true);
    messages_.report_warnings(file_.name, reporter_);
    if (rounds_integers_)
      reporter_.warn(file_.name + ": integers above 2^53 were rounded, in a field that also holds reals");
    if (rounds_small_reals_)
      reporter_.warn(file_.name + ": small numbers were rounded, since a shapefile keeps 15 decimals");
  }

 private:
  void create_layer() {
    // These formats ignore letter case in names.
    std::set<std::string> taken;
    const auto unused = [&](std::string name) {
      while (!taken.insert(lower_case(name)).second) name += '_';
      return name;
    };
    std::vector<Field> columns = file_.schema.columns();
    for (Field& column : columns) column.name = unused(column.name);
    CPLStringList options;
    if (file_.format == OutputFormat::geopackage) {
      options.SetNameValue("FID", unused("fid").c_str());
      options.SetNameValue("GEOMETRY_NAME", unused("geom").c_str());
    } else if (file_.format == OutputFormat::flatgeobuf) {
      options.SetNameValue("SPATIAL_INDEX", "NO");  // It would reorder the hits.
    } else {
      options.SetNameValue("ENCODING", "UTF-8");
    }
    layer_ = GDALDatasetCreateLayer(dataset_.get(), layer_name_of(file_.name).c_str(),
                                    to_reference(file_.schema.crs).get(), wkbUnknown, options.List());
    check(layer_ != nullptr);
    for (const Field& column : columns) {
      types_.push_back(gdal_type(column.type, file_.format));
      const Owned<OGRFieldDefnH, OGR_Fld_Destroy> field(OGR_Fld_Create(column.name.c_str(), types_.back()));
      if (column.type == FieldType::boolean) OGR_Fld_SetSubType(field.get(), OFSTBoolean);
      check(OGR_L_CreateField(layer_, field.get(), TRUE) == OGRERR_NONE);
    }
  }

  /// A shapefile holds one kind of geometry, which its first feature sets, and GDAL's refusal wouldn't say
  /// why.
  OwnedGeometry geometry_of(const ShapeView& shape) {
    if (file_.format == OutputFormat::shapefile && !shape.nodes.empty()) {
      const NodeType type = shape.nodes.front().type;
      const NodeType kind = type == NodeType::point ? type : multi_type(type);
      if (kind == NodeType::collection || kind != shapefile_kind_.value_or(kind)) {
        throw Error(
            fmt::format("{}: a shapefile holds one kind of geometry, and the hits have several; choose one "
                        "with --layer or --where, or write a .gpkg",
                        file_.name));
      }
      shapefile_kind_ = kind;
    }
    return to_geometry(shape);
  }

  void set_field(OGRFeatureH feature, int field, const Value& value) {
    const auto* integer = std::get_if<std::int64_t>(&value);
    const auto* real = std::get_if<double>(&value);
    const auto* flag = std::get_if<bool>(&value);
    if (std::holds_alternative<std::monostate>(value)) {
      OGR_F_SetFieldNull(feature, field);
    } else if (integer != nullptr) {
      rounds_integers_ |=
          types_[field] == OFTReal && static_cast<long double>(*integer) != static_cast<double>(*integer);
      OGR_F_SetFieldInteger64(feature, field, *integer);
    } else if (real != nullptr && types_[field] == OFTReal) {
      rounds_small_reals_ |= file_.format == OutputFormat::shapefile && std::abs(*real) < 1e-3 &&
                             parse_real(fmt::format("{:.15f}", *real)) != *real;
      OGR_F_SetFieldDouble(feature, field, *real);
    } else if (flag != nullptr && types_[field] == OFTInteger) {
      OGR_F_SetFieldInteger(feature, field, *flag ? 1 : 0);
    } else {
      text_.clear();
      append_plain(text_, value);
      OGR_F_SetFieldString(feature, field, text_.c_str());
    }
  }

  [[nodiscard]] bool checks_own_writes() const { return file_.format == OutputFormat::geopackage; }

  void check(bool succeeded) const {
    if (const std::error_code error = write_failure(); error && !checks_own_writes())
      throw Error(fmt::format("{}: can't write: {}", file_.name, error.message()));
    if (!succeeded || messages_.has_failed())
      throw Error(fmt::format("{}: can't write: {}", file_.name, messages_.failure()));
  }

  GdalMessages messages_;
  HitFile file_;
  Reporter& reporter_;
  OwnedDataset dataset_;
  OGRLayerH layer_ = nullptr;
  std::vector<OGRFieldType> types_;
  bool rounds_integers_ = false;
  bool rounds_small_reals_ = false;
  std::optional<NodeType> shapefile_kind_;
  std::vector<Value> row_;
  std::string text_;
};

}  // namespace

std::unique_ptr<HitWriter> make_writer(const HitFile& file, Reporter& reporter) {
  return std::make_unique<GdalWriter>(file, reporter);
}

}  // namespace mullion::detail
