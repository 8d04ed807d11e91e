// Between GDAL's spatial references and Crs, and from one CRS to another. The x axis always comes first.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "io/gdal/gdal_module.hpp"
#include "io/gdal/handles.hpp"

namespace mullion::detail {

/// Null gives the unknown CRS.
Crs to_crs(OGRSpatialReferenceH reference);

/// The unknown CRS gives null.
OwnedReference to_reference(const Crs& crs);

std::optional<Crs> crs_from_definition(const std::string& definition);

/// The same, but also in the dialects of ESRI, whose definitions get their code.
std::optional<Crs> crs_from_prj(const std::string& text);

std::optional<ProjectionBase> base_of(const Crs& crs);

std::unique_ptr<Reprojector> make_reprojector(const Crs& from, const Crs& to);

}  // namespace mullion::detail
