#include "io/output/text_format.hpp"

#include <vector>

#include "io/maps/crs.hpp"
#include "io/source/fields.hpp"
#include "io/text/shape_text.hpp"
#include "io/text/value_text.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

class GeoJsonSequence : public TextFormat {
 public:
  explicit GeoJsonSequence(const HitSchema& schema) {
    if (schema.window) window_key_ = '"' + schema.window_field + "\":";
    for (const Field& field : schema.fields) {
      append_json_string(keys_.emplace_back(), field.name);
      keys_.back() += ':';
    }
  }

  void append(std::string& out, const Hit& hit, const Value& window_label) const override {
    append_feature(out, hit, window_label);
    out += '\n';
  }

 protected:
  void append_feature(std::string& out, const Hit& hit, const Value& window_label) const {
    out += R"({"type":"Feature",)";
    if (!std::holds_alternative<std::monostate>(hit.id)) append_member(out, "\"id\":", hit.id);
    if (!hit.layer.empty()) append_member(out, "\"layer\":", hit.layer);
    out += "\"properties\":{";
    for (const auto& [field, value] : hit.properties) append_member(out, keys_[field], value);
    if (!window_key_.empty()) append_member(out, window_key_, window_label);
    if (out.back() == ',') out.pop_back();
    out += "},\"geometry\":";
    append_geojson(out, hit.shape);
    out += '}';
  }

 private:
  static void append_member(std::string& out, std::string_view key, const Value& value) {
    out += key;
    append_json(out, value);
    out += ',';
  }

  std::vector<std::string> keys_;
  std::string window_key_;
};

class GeoJson : public GeoJsonSequence {
 public:
  explicit GeoJson(const HitSchema& schema) : GeoJsonSequence(schema), crs_(schema.crs) {}

  [[nodiscard]] std::string opening() const override {
    std::string text = R"({"type":"FeatureCollection",)";
    if (is_known(crs_) && crs_.code != wgs84().code) {
      text += R"("crs":{"type":"name","properties":{"name":)";
      append_json_string(text, crs_name());
      text += "}},";
    }
    return text + "\"features\":[";
  }

  [[nodiscard]] std::string closing() const override { return "\n]}\n"; }
  [[nodiscard]] std::string_view separator() const override { return ","; }

  void append(std::string& out, const Hit& hit, const Value& window_label) const override {
    out += ",\n";
    append_feature(out, hit, window_label);
  }

 private:
  /// A URN where the CRS has a code. GDAL also takes well-known text here.
  [[nodiscard]] std::string crs_name() const {
    const std::size_t colon = crs_.code.find(':');
    if (colon == std::string::npos) return crs_.wkt;
    return "urn:ogc:def:crs:" + crs_.code.substr(0, colon) + ":" + crs_.code.substr(colon);
  }

  Crs crs_;
};

class Csv : public TextFormat {
 public:
  explicit Csv(HitSchema schema) : schema_(std::move(schema)) {}

  [[nodiscard]] std::string opening() const override {
    std::string text;
    std::vector<Field> columns = schema_.columns();
    vacate_name(columns, "WKT");
    for (const Field& column : columns) {
      append_csv(text, std::string_view(column.name));
      text += ',';
    }
    return text + "WKT\n";
  }

  void append(std::string& out, const Hit& hit, const Value& window_label) const override {
    thread_local std::vector<Value> row;
    schema_.fill_row(hit, window_label, row);
    for (const Value& value : row) {
      append_csv(out, value);
      out += ',';
    }
    out += '"';
    append_wkt(out, hit.shape);
    out += "\"\n";
  }

 private:
  HitSchema schema_;
};

class Ids : public TextFormat {
 public:
  explicit Ids(bool several_windows) : several_windows_(several_windows) {}

  void append(std::string& out, const Hit& hit, const Value& window_label) const override {
    if (several_windows_) {
      append_csv(out, window_label);
      out += ',';
    }
    for (const std::string_view origin : {hit.file, hit.layer}) {
      if (origin.empty()) continue;
      out += origin;
      out += ':';
    }
    const auto* text = std::get_if<std::string_view>(&hit.id);
    if (text != nullptr && text->find_first_of("\r\n") != std::string_view::npos) {
      append_json_string(out, *text);  // One id stays one line.
    } else {
      append_plain(out, hit.id);
    }
    out += '\n';
  }

 private:
  bool several_windows_;
};

}  // namespace

std::unique_ptr<TextFormat> geojson_format(const HitSchema& schema) {
  return std::make_unique<GeoJson>(schema);
}

std::unique_ptr<TextFormat> geojson_sequence_format(const HitSchema& schema) {
  return std::make_unique<GeoJsonSequence>(schema);
}

std::unique_ptr<TextFormat> csv_format(const HitSchema& schema) { return std::make_unique<Csv>(schema); }

std::unique_ptr<TextFormat> ids_format(const HitSchema& schema) {
  if (!schema.id) throw UsageError("the shapes of a layout have no ids; use geojson, geojsonseq or csv");
  return std::make_unique<Ids>(schema.several_windows);
}

}  // namespace mullion::detail
