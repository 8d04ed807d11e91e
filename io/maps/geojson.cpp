#include "io/maps/geojson.hpp"

#include <fmt/core.h>

#include <deque>
#include <functional>
#include <unordered_map>

#include "io/files/input_file.hpp"
#include "io/gdal/gdal_module.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/geojson_geometry.hpp"
#include "io/maps/table_builder.hpp"
#include "io/text/encoding.hpp"
#include "io/text/letter_case.hpp"
#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"

namespace mullion::detail {
namespace {

/// Each is read through in search of its type, so more would multiply the time.
constexpr int most_wrappers = 16;

/// The fields, in the order in which features bring them.
class FieldList {
 public:
  /// `guess` spares the lookup when features list their keys alike.
  std::uint32_t note(std::string_view name, const Value& value, std::size_t guess) {
    if (guess >= fields_.size() || fields_[guess].name != name) {
      const auto [entry, is_new] = positions_.try_emplace(std::string(name), fields_.size());
      if (is_new) fields_.push_back({entry->first});
      guess = entry->second;
      is_typed_.resize(fields_.size());
    }
    if (!std::holds_alternative<std::monostate>(value)) {
      FieldType& type = fields_[guess].type;
      type = is_typed_[guess] ? common_type(type, type_of(value)) : type_of(value);
      is_typed_[guess] = true;
    }
    return static_cast<std::uint32_t>(guess);
  }

  std::vector<Field> finish() && { return std::move(fields_); }

 private:
  static FieldType type_of(const Value& value) {
    if (std::holds_alternative<bool>(value)) return FieldType::boolean;
    if (std::holds_alternative<std::int64_t>(value)) return FieldType::integer;
    if (std::holds_alternative<double>(value)) return FieldType::real;
    return std::holds_alternative<JsonText>(value) ? FieldType::json : FieldType::text;
  }

  std::vector<Field> fields_;
  std::vector<bool> is_typed_;
  std::unordered_map<std::string, std::size_t> positions_;
};

bool names_wgs84(std::string_view name) {
  const std::string key = lower_case(name);
  return key.ends_with("crs84") ||
         (key.find("epsg") != std::string::npos && (key.ends_with(":4326") || key.ends_with("/4326")));
}

/// Data may run on past the antimeridian, or have its axes swapped, and still be in degrees.
bool fits_degrees(const Box& extent) {
  return is_empty(extent) || contains(Box{{-720, -180}, {720, 180}}, extent);
}

class GeoJsonReader {
 public:
  GeoJsonReader(std::string_view text, const std::string& path, Stretch* stretch, Reporter& reporter)
      : json_(text, path),
        size_(text.size()),
        path_(path),
        reporter_(reporter),
        builder_(layer_name_of(path), stretch) {
    builder_.start_file(path);
  }

  Map read() && {
    while (!json_.at_end()) {
      if (!take_filler()) document();
    }
    if (!is_geojson_)
      throw InputError(fmt::format("{}: the JSON holds no GeoJSON feature or geometry", path_));
    report();
    Table table = std::move(builder_).finish(std::move(fields_).finish());
    table.alias = name_;
    Map map{"GeoJSON", crs_of(table.extent), {}};
    map.tables.push_back(std::move(table));
    return map;
  }

 private:
  /// What may stand between documents: a record separator, a comma, DOS's end of a file or a byte-order mark.
  bool take_filler() {
    return json_.take('\x1e') || json_.take(',') || json_.take('\x1a') ||
           (json_.take('\xef') && json_.take('\xbb') && json_.take('\xbf'));
  }

  void document() {
    if (json_.peek() != '{' && json_.peek() != '[') json_.fail("expected a GeoJSON object");
    const bool had_geojson = std::exchange(is_geojson_, false);
    const std::uint32_t first = builder_.size();
    names_crs_ = false;
    search(0);
    if (!is_geojson_) ++foreign_documents_;
    if (!names_crs_) without_crs_ += builder_.size() - first;
    is_geojson_ |= had_geojson;
  }

  /// Finds GeoJSON objects within arrays, and within the wrappers that web services put around them.
  void search(int wrappers) {
    if (json_.peek() == '[') return json_.elements([&] { search(wrappers); });
    if (json_.peek() != '{') return json_.skip();
    const std::string type = peek_type(json_);
    if (equals_in_any_case(type, "Feature")) return feature();
    if (geometry_type(type)) return bare_geometry();
    if (wrappers == most_wrappers)
      json_.fail(fmt::format("objects nest more than {} deep around the features", most_wrappers));
    if (equals_in_any_case(type, "FeatureCollection")) return collection(wrappers + 1);
    if (!type.empty()) json_.fail(fmt::format("\"{:.60}\" is no GeoJSON type", type));
    json_.members([&](std::string_view key) {
      if (key == "geometry" || key == "coordinates") json_.fail("a feature or geometry has no \"type\"");
      if (key == "crs") return crs_member();
      search(wrappers + 1);
    });
  }

  void collection(int wrappers) {
    is_geojson_ = true;
    bool has_features = false;
    json_.members([&](std::string_view key) {
      if (key == "crs") return crs_member();
      has_features |= key == "features";
      if (key == "features" && json_.peek() != 'n')
        return json_.elements([&] { member_of_collection(wrappers); });
      if (key != "name" || json_.peek() != '"' || !name_.empty()) return json_.skip();
      name_ = json_.string(scratch());
    });
    if (!has_features) json_.fail("the FeatureCollection that ends here has no \"features\"");
  }

  void member_of_collection(int wrappers) {
    const std::string type = peek_type(json_);
    if (type == "Feature" || type.empty()) return feature();
    search(wrappers);
  }

  void feature() {
    Value id;
    shape_.clear();
    json_.members([&](std::string_view key) {
      if (key == "geometry") {
        has_measures_ |= read_geometry(json_, shape_, read_crs_);
      } else if (key == "properties" && json_.peek() == '{') {
        json_.members([this](std::string_view name) { property(name); });
      } else if (key == "properties") {
        no_properties();
      } else if (key == "id") {
        id = value(true);
      } else if (key == "crs") {
        crs_member();
      } else {
        json_.skip();
      }
    });
    add(id);
  }

  void bare_geometry() {
    has_measures_ |= read_geometry(json_, shape_, read_crs_);
    add({});
  }

  void property(std::string_view name) {
    const Value content = value(false);
    const std::uint32_t field = fields_.note(name, content, properties_.size());
    if (field >= places_.size()) places_.resize(field + 1);
    if (const std::size_t place = places_[field];
        place < properties_.size() && properties_[place].field == field) {
      if (!std::exchange(repeats_names_, true)) {
        reporter_.warn(
            fmt::format("{}: a feature has the property \"{}\" twice; the last value counts", path_, name));
      }
      properties_[place].value = content;
      return;
    }
    places_[field] = properties_.size();
    properties_.push_back({field, content});
  }

  /// PHP writes an empty object as an empty array.
  void no_properties() {
    if (json_.peek() == 'n') return json_.skip();
    if (json_.at_end()) json_.expect('{');
    if (!json_.take('[') || !json_.take(']')) json_.fail("\"properties\" must be an object or null");
  }

  Value value(bool keeps_text) {
    const char first = json_.peek();
    if (first == '"') return json_.string(scratch());
    if (first == '{' || first == '[') {
      std::string& text = scratch();
      json_.copy(text);
      return JsonText{text};
    }
    const std::string_view word = json_.word();
    if (word == "null" || is_non_finite(word)) {
      infinities_ += word.ends_with("Infinity") ? 1 : 0;
      return {};
    }
    if (word == "true" || word == "false") return word == "true";
    if (word.find_first_of(".eE") == std::string_view::npos) {
      if (const auto integer = parse_integer(word); integer && word != "-0") return *integer;
    } else if (const auto real = parse_real(word); real && !keeps_text) {
      return *real;
    }
    return JsonText{word};
  }

  /// Room for text that lasts until the feature is added.
  std::string& scratch() {
    if (scratch_used_ == scratch_.size()) scratch_.emplace_back();
    std::string& text = scratch_[scratch_used_++];
    text.clear();
    return text;
  }

  void add(const Value& id) {
    is_geojson_ = true;
    const bool has_id = !std::holds_alternative<std::monostate>(id);
    builder_.add_checked(has_id ? id : Value(builder_.size()), properties_, shape_);
    properties_.clear();
    scratch_used_ = 0;
    if (builder_.size() % 4096 == 0) reporter_.progress("reading " + path_, json_.offset(), size_);
  }

  /// The member that GeoJSON had until 2016: a name, the still older code, or a link, which is never
  /// followed.
  void crs_member() {
    if (json_.peek() == 'n') return json_.skip();
    std::optional<std::string> name;
    const auto property = [&](std::string_view key) {
      if (key == "href") name = "";
      if (key != "name" && key != "code" && key != "urn") return json_.skip();
      append_plain(name.emplace(key == "code" ? "EPSG:" : ""), value(true));
    };
    if (json_.peek() != '{') {
      property("name");
    } else {
      json_.members(
          [&](std::string_view key) { key == "properties" ? json_.members(property) : json_.skip(); });
    }
    if (!name) return;
    names_crs_ = true;
    if (names_wgs84(*name)) name = wgs84().code;
    if (crs_name_ && crs_name_ != name)
      json_.fail("the file names a second CRS; put each in a file of its own");
    crs_name_ = name;
  }

  void report() const {
    const auto warn = [&](const std::string& cause) { reporter_.warn(fmt::format("{}: {}", path_, cause)); };
    builder_.report(path_, reporter_);
    if (has_measures_) warn("numbers after X, Y and Z in a position are left out");
    if (infinities_ > 0) warn(counted(infinities_, "infinite value") + " became null");
    if (foreign_documents_ > 0)
      warn("passed over " + counted(foreign_documents_, "JSON document") + " with no GeoJSON");
    if (without_crs_ > 0 && crs_name_ && crs_name_ != wgs84().code) {
      warn(fmt::format("the CRS that the file names is also taken for {} without a \"crs\" member",
                       counted(without_crs_, "feature")));
    }
  }

  [[nodiscard]] Crs crs_of(const Box& extent) const {
    if (crs_name_ == wgs84().code || (!crs_name_ && fits_degrees(extent))) return wgs84();
    const std::optional<Crs> crs =
        crs_name_ && !crs_name_->empty() ? gdal().describe_crs(*crs_name_) : std::nullopt;
    if (!crs) {
      reporter_.warn(fmt::format("{}: the CRS is unknown: {}", path_,
                                 crs_name_
                                     ? "the \"crs\" member names none that can be used"
                                     : "the coordinates can't be degrees, and there is no \"crs\" member"));
    }
    return crs.value_or(Crs{});
  }

  JsonCursor json_;
  std::size_t size_;
  const std::string& path_;
  Reporter& reporter_;
  TableBuilder builder_;
  FieldList fields_;
  std::string name_;
  std::optional<std::string> crs_name_;
  const std::function<void()> read_crs_ = [this] { crs_member(); };
  bool is_geojson_ = false;
  bool names_crs_ = false;  ///< Whether the document at hand does.
  std::uint64_t without_crs_ = 0;
  std::uint64_t foreign_documents_ = 0;
  std::uint64_t infinities_ = 0;
  bool has_measures_ = false;
  bool repeats_names_ = false;

  Shape shape_;
  std::vector<Property> properties_;
  std::vector<std::size_t> places_;  ///< Where each field last was among them.
  std::deque<std::string> scratch_;
  std::size_t scratch_used_ = 0;
};

}  // namespace

Map read_geojson(const MapFile& file, Reporter& reporter) {
  const Blob text = utf8_content(file.content, file.path, file.encoding, reporter);
  return GeoJsonReader(as_text(text), file.path, file.stretch, reporter).read();
}

}  // namespace mullion::detail
