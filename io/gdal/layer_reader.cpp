#include "io/gdal/layer_reader.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include <cmath>
#include <cstdlib>
#include <span>

#include "io/gdal/geometry.hpp"
#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"

namespace mullion::detail {
namespace {

FieldType type_of(OGRFieldDefnH field) {
  switch (OGR_Fld_GetType(field)) {
    case OFTInteger:
    case OFTInteger64:
      return OGR_Fld_GetSubType(field) == OFSTBoolean ? FieldType::boolean : FieldType::integer;
    case OFTReal:
      return FieldType::real;
    case OFTDate:
      return FieldType::date;
    case OFTTime:
      return FieldType::time;
    case OFTDateTime:
      return FieldType::date_time;
    case OFTIntegerList:
    case OFTInteger64List:
    case OFTRealList:
    case OFTStringList:
      return FieldType::json;
    default:
      return FieldType::text;
  }
}

std::string iso_8601(OGRFeatureH feature, int field, FieldType type) {
  int year = 0;
  int month = 0;
  int day = 0;
  int hour = 0;
  int minute = 0;
  float second = 0;
  int zone = 0;
  OGR_F_GetFieldAsDateTimeEx(feature, field, &year, &month, &day, &hour, &minute, &second, &zone);
  std::string date = fmt::format("{:04}-{:02}-{:02}", year, month, day);
  if (type == FieldType::date) return date;
  std::string time = fmt::format("{:02}:{:02}:{:06.3f}", hour, minute, second);
  if (time.ends_with(".000")) time.resize(time.size() - 4);
  // GDAL counts quarters of an hour from 100, which is UTC. 0 and 1 are unknown and local.
  const int offset = (zone - 100) * 15;
  if (offset == 0) {
    time += 'Z';
  } else if (zone > 1) {
    time +=
        fmt::format("{}{:02}:{:02}", offset < 0 ? '-' : '+', std::abs(offset) / 60, std::abs(offset) % 60);
  }
  return type == FieldType::time ? time : date + "T" + time;
}

/// A 32-bit real is the shortest decimal that stands for it, so that 0.1 equals 0.1.
double real_of(OGRFeatureH feature, int field) {
  const double real = OGR_F_GetFieldAsDouble(feature, field);
  if (OGR_Fld_GetSubType(OGR_F_GetFieldDefnRef(feature, field)) != OFSTFloat32 ||
      !(std::abs(real) <= std::numeric_limits<float>::max()) || static_cast<float>(real) != real)
    return real;
  return parse_real(fmt::to_string(static_cast<float>(real))).value_or(real);
}

}  // namespace

LayerReader::LayerReader(OGRLayerH layer, const MapFile& file, const std::string& encoding)
    : text_(encoding), builder_(valid_utf8(OGR_L_GetName(layer)), file.stretch) {
  builder_.start_file(file.path);
  OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer);
  rooms_.resize(OGR_FD_GetFieldCount(definition));
  for (int i = 0; i < OGR_FD_GetFieldCount(definition); ++i) {
    OGRFieldDefnH field = OGR_FD_GetFieldDefn(definition, i);
    fields_.push_back({std::string(text_.decode(OGR_Fld_GetNameRef(field), rooms_[i])), type_of(field)});
    gdal_types_.push_back(OGR_Fld_GetType(field));
  }
}

void LayerReader::add(OGRFeatureH feature) {
  OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
  to_shape(geometry, shape_);
  if (geometry != nullptr) {
    with_measures_ += OGR_G_IsMeasured(geometry) != 0 ? 1 : 0;
    with_curves_ += OGR_G_HasCurveGeometry(geometry, TRUE) != 0 ? 1 : 0;
  }
  properties_.clear();
  for (std::uint32_t i = 0; i < fields_.size(); ++i) {
    const int field = static_cast<int>(i);
    if (OGR_F_IsFieldSet(feature, field) != 0)
      properties_.push_back({i, value_of(feature, field, rooms_[i])});
  }
  const std::int64_t id = OGR_F_GetFID(feature);
  builder_.add_checked(id == OGRNullFID ? builder_.size() : id, properties_, shape_);
}

Value LayerReader::value_of(OGRFeatureH feature, int field, std::string& room) {
  if (OGR_F_IsFieldNull(feature, field) != 0) return {};
  switch (const FieldType type = fields_[field].type) {
    case FieldType::integer:
      return std::int64_t{OGR_F_GetFieldAsInteger64(feature, field)};
    case FieldType::real:
      return real_of(feature, field);
    case FieldType::boolean:
      return OGR_F_GetFieldAsInteger(feature, field) != 0;
    case FieldType::date:
    case FieldType::time:
    case FieldType::date_time:
      return std::string_view(room = iso_8601(feature, field, type));
    case FieldType::json:
      return JsonText{room = json_list(feature, field)};
    default:
      break;
  }
  if (gdal_types_[field] == OFTString) return text_.decode(OGR_F_GetFieldAsString(feature, field), room);
  int size = 0;
  const GByte* const bytes = OGR_F_GetFieldAsBinary(feature, field, &size);
  const Owned<char*, VSIFree> hex(CPLBinaryToHex(size, bytes));
  return std::string_view(room = hex.get());
}

std::string LayerReader::json_list(OGRFeatureH feature, int field) {
  std::string json = "[";
  int size = 0;
  const auto append_all = [&](const auto* items, auto to_value) {
    for (int i = 0; i < size; ++i) {
      if (i > 0) json += ',';
      append_json(json, to_value(items[i]));
    }
  };
  const auto to_integer = [](std::int64_t number) { return Value(number); };
  if (gdal_types_[field] == OFTIntegerList) {
    append_all(OGR_F_GetFieldAsIntegerList(feature, field, &size), to_integer);
  } else if (gdal_types_[field] == OFTInteger64List) {
    append_all(OGR_F_GetFieldAsInteger64List(feature, field, &size), to_integer);
  } else if (gdal_types_[field] == OFTRealList) {
    append_all(OGR_F_GetFieldAsDoubleList(feature, field, &size),
               [](double number) { return Value(number); });
  } else {
    char** const texts = OGR_F_GetFieldAsStringList(feature, field);
    size = CSLCount(texts);
    std::string room;
    append_all(texts, [&](const char* text) { return Value(text_.decode(text, room)); });
  }
  return json + ']';
}

Table LayerReader::finish(std::string_view place, Reporter& reporter) && {
  builder_.report(place, reporter);
  text_.report(place, reporter);
  report_simplified(place, with_measures_, with_curves_, reporter);
  return std::move(builder_).finish(std::move(fields_));
}

}  // namespace mullion::detail
