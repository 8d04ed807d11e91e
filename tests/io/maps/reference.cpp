#include "tests/io/maps/reference.hpp"

#include <gdal.h>
#include <ogr_api.h>

#include <algorithm>
#include <map>
#include <stdexcept>

namespace mullion::reference {
namespace {

void ignore(const char* /*format*/, ...) {}

const bool is_ready = [] {
  initGEOS(ignore, ignore);
  return true;
}();

bool truth_of(char answer) {
  if (answer > 1) throw std::runtime_error("a predicate of GEOS failed");
  return answer == 1;
}

Box bounds_of(const GEOSGeometry* geometry) {
  Box box{};
  GEOSGeom_getXMin(geometry, &box.min.x);
  GEOSGeom_getYMin(geometry, &box.min.y);
  GEOSGeom_getXMax(geometry, &box.max.x);
  GEOSGeom_getYMax(geometry, &box.max.y);
  return box;
}

GEOSCoordSequence* sequence_of(const std::vector<Point>& points) {
  return GEOSCoordSeq_copyFromBuffer(&points.front().x, points.size(), 0, 0);
}

void add_path(const GEOSGeometry* path, Feature& feature) {
  std::vector<Point> points(GEOSGetNumCoordinates(path));
  GEOSCoordSeq_copyToBuffer(GEOSGeom_getCoordSeq(path), &points.front().x, 0, 0);
  for (std::size_t i = 1; i < points.size(); ++i) feature.segments.push_back({points[i - 1], points[i]});
  feature.points.insert(feature.points.end(), points.begin(), points.end());
}

void add_parts(const GEOSGeometry* geometry, Feature& feature) {
  if (truth_of(GEOSisEmpty(geometry))) return;
  if (GEOSGeomTypeId(geometry) >= GEOS_MULTIPOINT) {
    for (int i = 0; i < GEOSGetNumGeometries(geometry); ++i)
      add_parts(GEOSGetGeometryN(geometry, i), feature);
    return;
  }
  feature.parts.push_back(geometry);
  if (GEOSGeomTypeId(geometry) != GEOS_POLYGON) return add_path(geometry, feature);
  add_path(GEOSGetExteriorRing(geometry), feature);
  for (int i = 0; i < GEOSGetNumInteriorRings(geometry); ++i)
    add_path(GEOSGetInteriorRingN(geometry, i), feature);
}

Feature feature_of(std::int64_t id, Geometry geometry) {
  Feature feature{id, std::move(geometry), {}, {}, {}, {}};
  add_parts(feature.geometry.get(), feature);
  feature.bounds = bounds_of(feature.geometry.get());
  return feature;
}

Feature feature_of(std::int64_t id, OGRGeometryH geometry) {
  OGR_G_SetMeasured(geometry, FALSE);
  std::vector<unsigned char> binary(OGR_G_WkbSize(geometry));
  OGR_G_ExportToWkb(geometry, wkbNDR, binary.data());
  return feature_of(id, own(GEOSGeomFromWKB_buf(binary.data(), binary.size())));
}

std::string taken(char* text) {
  const std::unique_ptr<char, decltype(&GEOSFree)> owned(text, GEOSFree);
  return owned.get();
}

}  // namespace

Geometry own(GEOSGeometry* geometry) {
  if (!is_ready || geometry == nullptr) throw std::runtime_error("an operation of GEOS failed");
  return {geometry, GEOSGeom_destroy};
}

Geometry from_wkt(const std::string& text) { return own(GEOSGeomFromWKT(text.c_str())); }

std::string to_wkt(const Geometry& geometry) { return taken(GEOSGeomToWKT(geometry.get())); }

std::string invalidity(const Geometry& geometry) { return taken(GEOSisValidReason(geometry.get())); }

std::vector<Feature> features_of(const std::vector<std::string>& texts) {
  std::vector<Feature> features;
  features.reserve(texts.size());
  for (const std::string& text : texts) features.push_back(feature_of(std::ssize(features), from_wkt(text)));
  return features;
}

Geometry from_segment(const Segment& segment) {
  return own(segment.a == segment.b ? GEOSGeom_createPointFromXY(segment.a.x, segment.a.y)
                                    : GEOSGeom_createLineString(sequence_of({segment.a, segment.b})));
}

Geometry from_box(const Box& box) {
  const auto& [min, max] = box;
  if (min.x == max.x || min.y == max.y) return from_segment({min, max});
  GEOSGeometry* shell =
      GEOSGeom_createLinearRing(sequence_of({min, {max.x, min.y}, max, {min.x, max.y}, min}));
  return own(GEOSGeom_createPolygon(shell, nullptr, 0));
}

double measure(const Geometry& geometry) {
  double size = 0;
  (GEOSGeom_getDimensions(geometry.get()) == 2 ? GEOSArea : GEOSLength)(geometry.get(), &size);
  return size;
}

std::vector<Layer> read(const std::string& path) {
  GDALAllRegister();
  const std::string name = path.ends_with(".zip") ? "/vsizip/" + path : path;
  const std::shared_ptr<void> dataset(GDALOpenEx(name.c_str(), GDAL_OF_VECTOR, nullptr, nullptr, nullptr),
                                      GDALClose);
  if (!dataset) throw std::runtime_error("GDAL can't open " + path);
  std::map<std::string, std::vector<Feature>> found;
  OGRLayerH layer = nullptr;
  while (OGRFeatureH feature = GDALDatasetGetNextFeature(dataset.get(), &layer, nullptr, nullptr, nullptr)) {
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    if (geometry != nullptr && OGR_G_IsEmpty(geometry) == 0)
      found[OGR_L_GetName(layer)].push_back(feature_of(OGR_F_GetFID(feature), geometry));
    OGR_F_Destroy(feature);
  }
  std::vector<Layer> layers;
  layers.reserve(found.size());
  for (auto& [layer_name, features] : found) layers.push_back({layer_name, std::move(features)});
  return layers;
}

Window::Window(Geometry geometry)
    : geometry_(std::move(geometry)),
      prepared_(GEOSPrepare(geometry_.get()), GEOSPreparedGeom_destroy),
      bounds_(bounds_of(geometry_.get())) {}

bool Window::may_meet(const Box& box) const {
  return box.min.x <= bounds_.max.x && bounds_.min.x <= box.max.x && box.min.y <= bounds_.max.y &&
         bounds_.min.y <= box.max.y;
}

bool Window::meets(const Feature& feature) const {
  return std::any_of(feature.parts.begin(), feature.parts.end(), [&](const GEOSGeometry* part) {
    return truth_of(GEOSPreparedIntersects(prepared_.get(), part));
  });
}

bool Window::meets(const Segment& segment) const {
  const auto& [a, b] = segment;
  return may_meet({{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x), std::max(a.y, b.y)}}) &&
         truth_of(GEOSPreparedIntersects(prepared_.get(), from_segment(segment).get()));
}

bool Window::covers(const Feature& feature) const {
  return std::all_of(feature.parts.begin(), feature.parts.end(), [&](const GEOSGeometry* part) {
    return truth_of(GEOSPreparedCovers(prepared_.get(), part));
  });
}

bool Window::matches(const Feature& feature, Match match) const {
  if (match == Match::inside) return covers(feature);
  return meets(feature) &&
         (match == Match::touches || !truth_of(GEOSTouches(geometry_.get(), feature.geometry.get())));
}

}  // namespace mullion::reference
