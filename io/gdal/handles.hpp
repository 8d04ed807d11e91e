// Owners for the objects of GDAL's C interface.
#pragma once

#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include <memory>
#include <type_traits>

namespace mullion::detail {

template <auto destroy>
struct Destroyer {
  void operator()(auto* object) const { static_cast<void>(destroy(object)); }
};

template <class Pointer, auto destroy>
using Owned = std::unique_ptr<std::remove_pointer_t<Pointer>, Destroyer<destroy>>;

using OwnedDataset = Owned<GDALDatasetH, GDALClose>;
using OwnedFeature = Owned<OGRFeatureH, OGR_F_Destroy>;
using OwnedFile = Owned<VSILFILE*, VSIFCloseL>;
using OwnedGeometry = Owned<OGRGeometryH, OGR_G_DestroyGeometry>;
using OwnedReference = Owned<OGRSpatialReferenceH, OSRRelease>;

}  // namespace mullion::detail
