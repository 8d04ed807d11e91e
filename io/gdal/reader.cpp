#include "io/gdal/reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <map>

#include "io/files/input_file.hpp"
#include "io/gdal/confinement.hpp"
#include "io/gdal/layer_reader.hpp"
#include "io/gdal/memory_folder.hpp"
#include "io/gdal/messages.hpp"
#include "io/gdal/spatial_reference.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/crs_vetting.hpp"
#include "io/maps/map_conversion.hpp"
#include "io/maps/osm_xml.hpp"
#include "io/maps/shapefile.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

constexpr const char* node_index_option = "OSM_USE_CUSTOM_INDEXING";

struct Driver {
  const char* name;
  const char* title;
  const char* extension;
  const char* open_option = nullptr;
};

Driver driver_for(Format format) {
  switch (format) {
    case Format::geopackage:
      return {"GPKG", "GeoPackage", ".gpkg"};
    case Format::flatgeobuf:
      return {"FlatGeobuf", "FlatGeobuf", ".fgb"};
    case Format::osm:
      return {"OSM", "OpenStreetMap", ".osm"};
    default:
      // GDAL would decode some encodings and pass others through, so Mullion decodes them all.
      return {"ESRI Shapefile", "Shapefile", ".shp", "ENCODING="};
  }
}

/// GDAL takes the early end of a FlatGeobuf file for its true end, so a filter would hide a truncation.
bool has_last_feature(OGRLayerH layer) {
  if (OGR_L_TestCapability(layer, OLCFastSpatialFilter) == 0) return false;
  const OwnedFeature last(OGR_L_GetFeature(layer, OGR_L_GetFeatureCount(layer, FALSE) - 1));
  OGR_L_ResetReading(layer);
  return last && OGR_F_GetGeometryRef(last.get()) != nullptr;
}

/// What GDAL is to open, and what is known of it from elsewhere.
struct Opening {
  std::string path;
  std::string encoding = {};
  std::optional<Crs> crs = {};
};

/// With what SQLite keeps beside it while another program writes.
std::uint64_t database_size(const MapFile& file) {
  std::error_code error;
  const std::uintmax_t log_size = std::filesystem::file_size(file.path + "-wal", error);
  return file.content.bytes().size() + (error ? 0 : log_size);
}

/// One dataset, from opening to tables.
class DatasetReader {
 public:
  DatasetReader(const MapFile& file, const Opening& opening, Reporter& reporter)
      : file_(file),
        driver_(driver_for(file.format)),
        encoding_(file.encoding.empty() ? opening.encoding : file.encoding),
        crs_(opening.crs),
        reporter_(reporter) {
    if (file.format == Format::geopackage) confinement_.emplace(database_size(file));
    const std::array<const char*, 2> drivers = {driver_.name, nullptr};
    const std::array<const char*, 2> options = {driver_.open_option, nullptr};
    dataset_.reset(GDALOpenEx(opening.path.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR,
                              drivers.data(), options.data(), nullptr));
    if (!dataset_) fail();
  }

  /// Returns false, and reports nothing, if a shortcut failed: GDAL's filter met a geometry that it couldn't
  /// test, or its quick index of OpenStreetMap nodes met ids that are negative or out of order.
  bool read(bool takes_shortcuts, std::vector<Map>& maps) {
    const std::optional<Box> window =
        takes_shortcuts && file_.format != Format::osm ? file_.window : std::nullopt;
    choose_layers();
    if (is_interrupted() || (layers_.empty() && file_.format == Format::flatgeobuf)) fail();
    if (layers_.empty()) throw InputError(fmt::format("{}: there is no layer with geometry", file_.path));
    window_crs_ = file_.window_crs.value_or(leading_crs(maps));
    if (file_.format == Format::osm) {
      read_interleaved();
    } else {
      for (Layer& layer : layers_) {
        if (layer.is_wanted) read_layer(layer, window);
      }
    }
    if (is_interrupted()) fail();
    if (messages_.has_failed() && window) return false;
    if (takes_shortcuts && messages_.failure().find(node_index_option) != std::string::npos) return false;
    if (messages_.has_failed()) fail();
    messages_.report_warnings(file_.path, reporter_);
    for (Layer& layer : layers_) {
      const std::string place = layers_.size() == 1
                                    ? file_.path
                                    : fmt::format("{}, layer {}", file_.path, OGR_L_GetName(layer.handle));
      maps.push_back({driver_.title, layer.crs, {}});
      Table& table = maps.back().tables.emplace_back(std::move(layer.reader).finish(place, reporter_));
      table.extent = united(table.extent, layer.declared_extent);
    }
    return true;
  }

 private:
  struct Layer {
    OGRLayerH handle;
    LayerReader reader;
    Crs crs;
    bool is_wanted;
    Box declared_extent = empty_box;  ///< Stands in for the features that a window left out.
  };

  void choose_layers() {
    std::vector<OGRLayerH> handles;
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset_.get()); ++i) {
      OGRLayerH layer = GDALDatasetGetLayer(dataset_.get(), i);
      // A GeoPackage may also hold plain tables, such as the styles that QGIS saves.
      if (file_.format != Format::geopackage || OGR_L_GetGeomType(layer) != wkbNone) handles.push_back(layer);
    }
    for (OGRLayerH layer : handles) {
      layers_.push_back({layer, LayerReader(layer, file_, encoding_of(layer)),
                         crs_ ? *crs_ : to_crs(OGR_L_GetSpatialRef(layer)),
                         handles.size() == 1 || is_asked_for(file_, OGR_L_GetName(layer))});
    }
  }

  /// `earlier` are the layers of a zip that have been read.
  [[nodiscard]] Crs leading_crs(const std::vector<Map>& earlier) const {
    std::vector<NamedCrs> named;
    named.reserve(earlier.size() + layers_.size());
    for (const Map& map : earlier) named.push_back({map.tables.front().layer, map.crs});
    for (const Layer& layer : layers_) named.push_back({OGR_L_GetName(layer.handle), layer.crs});
    return leading_layer(file_, named).crs;
  }

  /// Nearly every tool writes the code 87, "ANSI", into a .dbf whatever the text is, so that one says
  /// nothing.
  [[nodiscard]] std::string encoding_of(OGRLayerH layer) const {
    const char* const code = GDALGetMetadataItem(layer, "LDID_VALUE", "SHAPEFILE");
    const char* const name = GDALGetMetadataItem(layer, "ENCODING_FROM_LDID", "SHAPEFILE");
    const bool declares_one = code != nullptr && name != nullptr && std::string_view(code) != "87";
    return encoding_.empty() && declares_one ? name : encoding_;
  }

  /// Has GDAL skip what is far from the window. The margin leaves every close call to Mullion's exact test.
  bool set_filter(Layer& layer, const Box& window) {
    if (!is_same(layer.crs, window_crs_)) return false;
    if (file_.format == Format::flatgeobuf && !has_last_feature(layer.handle)) return false;
    OGREnvelope extent;
    const double margin = 1e-6 * std::max({std::abs(window.min.x), std::abs(window.min.y),
                                           std::abs(window.max.x), std::abs(window.max.y), 1e-3});
    if (margin > 1e30 || OGR_L_GetExtent(layer.handle, &extent, FALSE) != OGRERR_NONE) return false;
    layer.declared_extent = {{extent.MinX, extent.MinY}, {extent.MaxX, extent.MaxY}};
    OGR_L_SetSpatialFilterRect(layer.handle, window.min.x - margin, window.min.y - margin,
                               window.max.x + margin, window.max.y + margin);
    return true;
  }

  void read_layer(Layer& layer, const std::optional<Box>& window) {
    const bool is_filtered = window && set_filter(layer, *window);
    const GIntBig declared = is_filtered ? -1 : OGR_L_GetFeatureCount(layer.handle, FALSE);
    // A GeoPackage's index gives features in an order of its own.
    const bool needs_sorting = is_filtered && file_.format == Format::geopackage;
    std::multimap<GIntBig, OwnedFeature> by_id;
    GIntBig count = 0;
    while (OwnedFeature feature{OGR_L_GetNextFeature(layer.handle)}) {
      if (messages_.has_failed()) return;
      if (++count % 4096 == 0)
        reporter_.progress("reading " + file_.path, count, std::max<GIntBig>(declared, 0));
      if (needs_sorting) {
        const GIntBig id = OGR_F_GetFID(feature.get());
        by_id.emplace(id, std::move(feature));
      } else {
        layer.reader.add(feature.get());
      }
    }
    for (const auto& entry : by_id) layer.reader.add(entry.second.get());
    if (file_.format == Format::flatgeobuf && count < declared) {
      throw InputError(fmt::format("{}: the file is truncated: it has {} of {}", file_.path,
                                   with_commas(count), counted(declared, "feature")));
    }
  }

  /// Read layer by layer, a large OpenStreetMap file overflows GDAL's buffers and loses features.
  void read_interleaved() {
    std::string wanted;
    for (const Layer& layer : layers_) {
      if (layer.is_wanted) wanted += (wanted.empty() ? "" : ",") + std::string(OGR_L_GetName(layer.handle));
    }
    if (wanted.empty()) return;
    GDALDatasetExecuteSQL(dataset_.get(), ("SET interest_layers = " + wanted).c_str(), nullptr, nullptr);
    OGRLayerH handle = nullptr;
    double done = 0;
    std::uint64_t count = 0;
    while (const OwnedFeature feature{
        GDALDatasetGetNextFeature(dataset_.get(), &handle, &done, nullptr, nullptr)}) {
      for (Layer& layer : layers_) {
        if (layer.handle == handle) layer.reader.add(feature.get());
      }
      if (++count % 4096 == 0)
        reporter_.progress("reading " + file_.path, static_cast<std::uint64_t>(1000 * std::max(done, 0.0)),
                           1000);
    }
  }

  [[nodiscard]] bool is_interrupted() const { return confinement_ && !confinement_->refusal().empty(); }

  [[noreturn]] void fail() const {
    if (confinement_ && is_interrupted())
      throw InputError(fmt::format("{}: {}", file_.path, confinement_->refusal()));
    throw InputError(fmt::format("{}: the {} data is truncated or damaged: {}", file_.path, driver_.title,
                                 messages_.failure()));
  }

  GdalMessages messages_;
  const MapFile& file_;
  Driver driver_;
  std::string encoding_;
  std::optional<Crs> crs_;
  Reporter& reporter_;
  std::optional<DatabaseConfinement> confinement_;
  OwnedDataset dataset_;
  std::vector<Layer> layers_;
  Crs window_crs_;
};

void read_dataset(const MapFile& file, const Opening& opening, Reporter& reporter, std::vector<Map>& maps) {
  if (DatasetReader(file, opening, reporter).read(true, maps)) return;
  const ScopedOption any_ids(node_index_option, "NO");
  DatasetReader(file, opening, reporter).read(false, maps);
}

void read_shapefile(MapFile file, const Shapefile& parts, Reporter& reporter, std::vector<Map>& maps) {
  if (parts.has_stale_bounds) file.window.reset();  // GDAL's filter goes by them.
  const std::optional<Crs> crs = parts.prj.empty() ? Crs{} : crs_from_prj(parts.prj);
  if (!crs)
    reporter.warn(fmt::format("{}: the .prj file can't be understood, so the CRS is unknown", file.path));
  MemoryFolder memory;
  memory.add(parts.layer + ".shx", parts.shx);
  if (parts.dbf) memory.add(parts.layer + ".dbf", *parts.dbf);
  read_dataset(file, {memory.add(parts.layer + ".shp", parts.shp), parts.encoding, crs.value_or(Crs{})},
               reporter, maps);
}

/// GDAL's own choice, for the nodes of a large OpenStreetMap file, is the working folder, which may be
/// read-only.
std::string scratch_folder() {
  return CPLGetConfigOption("CPL_TMPDIR", CPLGetConfigOption("TMPDIR", "/var/tmp"));
}

}  // namespace

std::vector<Map> read_with_gdal(const MapFile& file, Reporter& reporter) {
  const GdalMessages quiet;
  std::vector<Map> maps;
  if (file.format == Format::shapefile || file.format == Format::zip) {
    for_each_shapefile(file, reporter,
                       [&](const Shapefile& parts) { read_shapefile(file, parts, reporter, maps); });
    return maps;
  }
  if (file.format == Format::flatgeobuf && flatgeobuf_names_a_file(as_text(file.content)))
    throw InputError(fmt::format("{}: {}", file.path, crs_names_a_file));
  const ScopedOption scratch("CPL_TMPDIR", scratch_folder());
  const std::optional<Blob> tidied =
      file.format == Format::osm ? tidied_osm_xml(file, reporter) : std::nullopt;
  // To GDAL some relative paths are connection strings, and it knows a GeoPackage by its extension.
  const std::string extension = driver_for(file.format).extension;
  const bool is_usable = file.is_plain && !tidied &&
                         (file.format != Format::geopackage || lower_case(file.path).ends_with(extension));
  MemoryFolder memory;
  const std::string path =
      is_usable ? std::filesystem::absolute(file.path).string()
                : memory.add(layer_name_of(file.path) + extension, tidied.value_or(file.content));
  read_dataset(file, {path}, reporter, maps);
  return maps;
}

}  // namespace mullion::detail
