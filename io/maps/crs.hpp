// What can be said of a coordinate reference system without loading GDAL.
#pragma once

#include "io/source/source.hpp"

namespace mullion::detail {

/// Longitude comes first, as everywhere in Mullion.
inline Crs wgs84() { return {"WGS 84", "EPSG:4326", "", true}; }

inline bool is_known(const Crs& crs) { return !crs.code.empty() || !crs.wkt.empty(); }

/// Whether coordinates certainly mean the same in both. If not, converting them may still change nothing.
inline bool is_same(const Crs& a, const Crs& b) {
  return a.code.empty() ? a.wkt == b.wkt && b.code.empty() : a.code == b.code;
}

}  // namespace mullion::detail
