#include "io/gdal/spatial_reference.hpp"

#include <fmt/core.h>
#include <ogr_spatialref.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

#include "engine/geometry/angles.hpp"
#include "io/gdal/messages.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/crs_vetting.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

std::string text_or_empty(const char* text) { return text == nullptr ? "" : valid_utf8(text); }

OwnedReference parse_reference(const std::string& definition) {
  OwnedReference reference(OSRNewSpatialReference(nullptr));
  const OGRErr error =
      OGRSpatialReference::FromHandle(reference.get())
          ->SetFromUserInput(definition.c_str(), OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS);
  if (error != OGRERR_NONE) return nullptr;
  OSRSetAxisMappingStrategy(reference.get(), OAMS_TRADITIONAL_GIS_ORDER);
  return reference;
}

/// The entry of EPSG, or of another authority, that an ESRI definition stands for. Null if that is in doubt.
OwnedReference catalogued(OGRSpatialReferenceH reference) {
  int count = 0;
  int* confidences = nullptr;
  const Owned<OGRSpatialReferenceH*, OSRFreeSRSArray> matches(
      OSRFindMatches(reference, nullptr, &count, &confidences));
  const Owned<int*, VSIFree> owned_confidences(confidences);
  std::vector<OGRSpatialReferenceH> likely;
  for (int i = 0; i < count; ++i) {
    if (confidences[i] >= 90) likely.push_back(matches.get()[i]);
  }
  if (likely.size() > 1)
    std::erase_if(likely,
                  [](auto* match) { return text_or_empty(OSRGetAuthorityName(match, nullptr)) != "EPSG"; });
  return OwnedReference(likely.size() == 1 ? OSRClone(likely.front()) : nullptr);
}

std::optional<Crs> parse_prj(const std::string& text) {
  const GdalMessages quiet;
  if (names_a_file(text)) return std::nullopt;
  CPLStringList lines(CSLTokenizeString2(text.c_str(), "\r\n", 0));
  OwnedReference reference(OSRNewSpatialReference(nullptr));
  if (OSRImportFromESRI(reference.get(), lines.List()) != OGRERR_NONE) return crs_from_definition(text);
  const OwnedReference known = catalogued(reference.get());
  return to_crs(known ? known.get() : reference.get());
}

/// Someone who edits a projection's parameters tends to leave its code in place.
bool belies_code(OGRSpatialReferenceH reference, const std::string& code) {
  if (OSRIsProjected(reference) == 0 || !code.starts_with("EPSG:") || !parse_integer(code.substr(5)))
    return false;
  const GdalMessages quiet;
  const OwnedReference official = parse_reference(code);
  if (!official || OSRIsProjected(official.get()) == 0) return false;
  const auto differ = [](double a, double b) { return std::abs(a - b) > 1e-7 * std::abs(b) + 1e-9; };
  for (const char* name : {SRS_PP_FALSE_EASTING, SRS_PP_FALSE_NORTHING, SRS_PP_CENTRAL_MERIDIAN,
                           SRS_PP_LATITUDE_OF_ORIGIN, SRS_PP_SCALE_FACTOR}) {
    // NaN, for a parameter that one of them lacks, differs from nothing.
    if (differ(OSRGetNormProjParm(reference, name, NAN, nullptr),
               OSRGetNormProjParm(official.get(), name, NAN, nullptr)))
      return true;
  }
  return differ(OSRGetLinearUnits(reference, nullptr), OSRGetLinearUnits(official.get(), nullptr));
}

/// A transformation has state, so each thread gets its own.
class GdalReprojector : public Reprojector {
 public:
  GdalReprojector(Crs from, Crs to) : from_(std::move(from)), to_(std::move(to)) { transformation(); }

  void apply(std::span<Point> points) const override {
    const GdalMessages quiet;
    constexpr std::size_t batch_size = 512;
    std::array<double, batch_size> x;
    std::array<double, batch_size> y;
    std::array<int, batch_size> succeeded;
    for (std::size_t first = 0; first < points.size(); first += batch_size) {
      const std::span<Point> batch = points.subspan(first, std::min(batch_size, points.size() - first));
      for (std::size_t i = 0; i < batch.size(); ++i) {
        // GDAL would take a no-data value such as 1e38 round the world turn by turn.
        if (!(std::max(std::abs(batch[i].x), std::abs(batch[i].y)) < (from_.geographic ? 1e4 : 1e10)))
          refuse(batch[i]);
        std::tie(x[i], y[i], succeeded[i]) = std::tuple(batch[i].x, batch[i].y, 0);
      }
      OCTTransformEx(transformation(), static_cast<int>(batch.size()), x.data(), y.data(), nullptr,
                     succeeded.data());
      for (std::size_t i = 0; i < batch.size(); ++i) {
        if (succeeded[i] == 0 || !is_finite(Point{x[i], y[i]})) refuse(batch[i]);
        batch[i] = {x[i], y[i]};
      }
    }
  }

 private:
  [[noreturn]] void refuse(const Point& p) const {
    throw InputError(
        fmt::format("the point {},{} can't be converted from {} to {}", p.x, p.y, from_.name, to_.name));
  }

  OGRCoordinateTransformationH transformation() const {
    const std::lock_guard lock(mutex_);
    auto& own = transformations_[std::this_thread::get_id()];
    if (own) return own.get();
    const GdalMessages messages;
    own.reset(OCTNewCoordinateTransformation(to_reference(from_).get(), to_reference(to_).get()));
    if (!own)
      throw InputError(
          fmt::format("there is no way from {} to {}: {}", from_.name, to_.name, messages.failure()));
    return own.get();
  }

  Crs from_;
  Crs to_;
  mutable std::mutex mutex_;
  mutable std::map<std::thread::id, Owned<OGRCoordinateTransformationH, OCTDestroyCoordinateTransformation>>
      transformations_;
};

}  // namespace

Crs to_crs(OGRSpatialReferenceH reference) {
  if (reference == nullptr) return {};
  Crs crs{text_or_empty(OSRGetName(reference)), "", "", OSRIsGeographic(reference) != 0};
  if (crs.name.starts_with("Undefined ")) return {};  // A GeoPackage's way of having none.
  const std::string authority = text_or_empty(OSRGetAuthorityName(reference, nullptr));
  const std::string code = text_or_empty(OSRGetAuthorityCode(reference, nullptr));
  if (!authority.empty() && !code.empty() && !belies_code(reference, authority + ":" + code))
    crs.code = authority + ":" + code;
  if (crs.code == wgs84().code || crs.code == "OGC:CRS84") return wgs84();
  char* wkt = nullptr;
  const std::array<const char*, 2> options = {"FORMAT=WKT2_2019", nullptr};
  OSRExportToWktEx(reference, &wkt, options.data());
  crs.wkt = text_or_empty(wkt);
  CPLFree(wkt);
  return crs;
}

OwnedReference to_reference(const Crs& crs) {
  if (!is_known(crs)) return nullptr;
  const std::string& definition = crs.wkt.empty() ? crs.code : crs.wkt;
  if (names_a_file(definition)) throw InputError(std::string(crs_names_a_file));
  OwnedReference reference = parse_reference(definition);
  if (!reference) throw InputError(fmt::format("GDAL doesn't understand the CRS {}", crs.name));
  return reference;
}

std::optional<Crs> crs_from_definition(const std::string& definition) {
  const GdalMessages quiet;
  const OwnedReference reference = names_a_file(definition) ? nullptr : parse_reference(definition);
  return reference ? std::optional(to_crs(reference.get())) : std::nullopt;
}

std::optional<Crs> crs_from_prj(const std::string& text) {
  // The search in the catalogue takes longer than reading a county, and the next file often has the same
  // text.
  static std::mutex mutex;
  static std::pair<std::string, std::optional<Crs>> last;
  const std::lock_guard lock(mutex);
  if (last.first != text) last = {text, parse_prj(text)};
  return last.second;
}

std::optional<ProjectionBase> base_of(const Crs& crs) {
  const GdalMessages quiet;
  const OwnedReference projected = to_reference(crs);
  if (!projected || OSRIsProjected(projected.get()) == 0) return std::nullopt;
  const OwnedReference base(OSRCloneGeogCS(projected.get()));
  if (!base || std::abs(OSRGetAngularUnits(base.get(), nullptr) - radians_per_degree) > 1e-9)
    return std::nullopt;
  const double centre = OSRGetNormProjParm(projected.get(), SRS_PP_LONGITUDE_OF_CENTER, 0, nullptr);
  return ProjectionBase{to_crs(base.get()),
                        OSRGetNormProjParm(projected.get(), SRS_PP_CENTRAL_MERIDIAN, centre, nullptr)};
}

std::unique_ptr<Reprojector> make_reprojector(const Crs& from, const Crs& to) {
  return std::make_unique<GdalReprojector>(from, to);
}

}  // namespace mullion::detail
