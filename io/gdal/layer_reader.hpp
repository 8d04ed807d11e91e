// Turns the features of one GDAL layer into a Table.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/gdal/attribute_text.hpp"
#include "io/gdal/handles.hpp"
#include "io/maps/map_file.hpp"
#include "io/maps/table_builder.hpp"

namespace mullion::detail {

class LayerReader {
 public:
  /// `encoding` is that of the text as GDAL gives it, if known.
  LayerReader(OGRLayerH layer, const MapFile& file, const std::string& encoding);

  void add(OGRFeatureH feature);

  /// `place` starts the warnings.
  Table finish(std::string_view place, Reporter& reporter) &&;

 private:
  Value value_of(OGRFeatureH feature, int field, std::string& room);
  std::string json_list(OGRFeatureH feature, int field);

  AttributeText text_;
  std::vector<Field> fields_;
  std::vector<OGRFieldType> gdal_types_;
  TableBuilder builder_;
  std::uint64_t with_measures_ = 0;
  std::uint64_t with_curves_ = 0;

  Shape shape_;
  std::vector<Property> properties_;
  std::vector<std::string> rooms_;  ///< For each field, the text of its current value.
};

}  // namespace mullion::detail
