// From a map's CRS to the longitudes and latitudes that the web uses.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "io/gdal/gdal_module.hpp"

namespace mullion::detail {

/// False if the coordinates should be degrees, as they are taken to be without a CRS, and can't be.
bool may_be_on_earth(const Crs& crs, const Box& extent);

/// That, and there is a way from the CRS to WGS 84, which a local one lacks.
bool is_on_earth(const Crs& crs, const Box& extent);

/// Null if nothing within the extent would move, or if the CRS is unknown.
std::unique_ptr<Reprojector> reprojector_to_wgs84(const Crs& crs, const Box& extent);

/// The corners of a grid of so many cells a side.
std::vector<Point> samples_of(const Box& box, int cells);

/// False if a point has no place in the other CRS.
bool try_to_apply(const Reprojector& reprojector, std::span<Point> points);

/// Whether each point is within the tolerance of its counterpart, in degrees give or take whole turns.
bool agree(std::span<const Point> a, std::span<const Point> b, double tolerance, bool in_degrees);

}  // namespace mullion::detail
