// What can be said of a coordinate reference system. Only `crs_named` loads GDAL.
#pragma once

#include <string>
#include <string_view>

#include "engine/nearest/globe_ruler.hpp"
#include "io/source/source.hpp"

namespace mullion::detail {

/// Longitude comes first, as everywhere in Mullion.
inline Crs wgs84() { return {"WGS 84", "EPSG:4326", "", true}; }

inline bool is_known(const Crs& crs) { return !crs.code.empty() || !crs.wkt.empty(); }

/// Whether coordinates certainly mean the same in both. If not, converting them may still change nothing.
inline bool is_same(const Crs& a, const Crs& b) {
  return a.code.empty() ? a.wkt == b.wkt && b.code.empty() : a.code == b.code;
}

/// From a code, well-known text or a PROJ string. Otherwise a UsageError that starts with `option`.
Crs crs_named(const std::string& definition, std::string_view option);

/// That of a geographic CRS. Throws UsageError if its coordinates aren't degrees.
Ellipsoid ellipsoid_of(const Crs& crs);

}  // namespace mullion::detail
