#include "io/maps/crs.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/geometry/angles.hpp"
#include "io/gdal/gdal_module.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

/// The text from the first `keyword` on, or nothing.
std::string_view from(std::string_view wkt, std::string_view keyword) {
  return wkt.substr(std::min(wkt.find(keyword), wkt.size()));
}

/// In KEYWORD["name",1,2], number 0 is 1 and number 1 is 2 (ISO 19162).
std::optional<double> number_in(std::string_view wkt, std::string_view keyword, std::size_t position) {
  const std::string_view rest = from(from(wkt, keyword), "\",");
  const std::vector<std::string_view> cells = split(rest.substr(0, rest.find(']')), ',');
  return position + 1 < cells.size() ? parse_real(trimmed(cells[position + 1])) : std::nullopt;
}

}  // namespace

Crs crs_named(const std::string& definition, std::string_view option) {
  const std::optional<Crs> crs = gdal().describe_crs(definition);
  if (!crs)
    throw UsageError(fmt::format("{} {}: unknown CRS; give a code such as EPSG:3857", option, definition));
  return *crs;
}

Ellipsoid ellipsoid_of(const Crs& crs) {
  if (std::abs(number_in(from(crs.wkt, "CS[ellipsoidal"), "ANGLEUNIT[", 0).value_or(radians_per_degree) -
               radians_per_degree) > 1e-9)
    throw UsageError(fmt::format("distances in metres need a CRS in degrees, which {} isn't", crs.name));
  const std::string_view wkt = from(crs.wkt, "ELLIPSOID[");
  const std::optional<double> radius = number_in(wkt, "ELLIPSOID[", 0);
  if (!radius) return {};
  const double inverse_flattening = number_in(wkt, "ELLIPSOID[", 1).value_or(0);
  return {*radius * number_in(wkt, "LENGTHUNIT[", 0).value_or(1),
          inverse_flattening > 1 ? 1 / inverse_flattening : 0};
}

}  // namespace mullion::detail
