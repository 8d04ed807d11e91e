#include "io/maps/map_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <filesystem>
#include <map>
#include <set>

#include "engine/parallel/tasks.hpp"
#include "io/files/input_file.hpp"
#include "io/gdal/gdal_module.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/geojson.hpp"
#include "io/maps/saved_map.hpp"
#include "io/maps/shape_converter.hpp"
#include "io/maps/table_builder.hpp"
#include "io/maps/wkt_table.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

/// Holds a file's warnings back, so that they come in the files' order however those are read.
class HeldWarnings : public Reporter {
 public:
  void warn(std::string_view message) override { messages_.emplace_back(message); }

  void release(Reporter& reporter) const {
    for (const std::string& message : messages_) reporter.warn(message);
  }

 private:
  std::vector<std::string> messages_;
};

/// The slow way, for a table that spans the new CRS's seam.
void convert_each_shape(Table& table, const ShapeConverter& converter) {
  FeatureShapesBuilder shapes;
  Shape room;
  table.segments = 0;
  for (std::uint32_t feature = 0; feature < table.shapes.size(); ++feature) {
    const ShapeView shape = converter.convert(table.shapes.at(feature), room);
    shapes.add(shape);
    table.segments += segment_count(shape);
  }
  table.shapes = std::move(shapes).finish();
}

void reproject(Table& table, const ShapeConverter& converter) {
  std::vector<Point> points(table.shapes.points().begin(), table.shapes.points().end());
  for_each_stretch(points.size(), [&](std::size_t begin, std::size_t end) {
    converter.reprojector().apply(std::span(points).subspan(begin, end - begin));
  });
  FeatureShapes::Blobs blobs = table.shapes.blobs();
  blobs.points = Blob(std::move(points));
  FeatureShapes moved(std::move(blobs));
  bool is_torn = false;
  for (std::uint32_t feature = 0; feature < moved.size() && !is_torn; ++feature)
    is_torn = converter.may_tear(bounds(moved.at(feature).points));
  if (is_torn) {
    convert_each_shape(table, converter);
  } else {
    table.shapes = std::move(moved);
  }
  table.extent = bounds(table.shapes.points());
  table.trees.reset();
  table.segment_trees.reset();
}

void convert(Map& map, const std::string& path, const Crs& crs, const std::string& first_path,
             Reporter& reporter) {
  if (is_same(map.crs, crs)) return;
  if (!is_known(map.crs) || !is_known(crs)) {
    const bool lacks_own = !is_known(map.crs);
    reporter.warn(fmt::format("{}: there is no CRS; the coordinates are taken to be like those of {}",
                              lacks_own ? path : first_path, lacks_own ? first_path : path));
    return;
  }
  try {
    const ShapeConverter converter(map.crs, crs);
    for (Table& table : map.tables) reproject(table, converter);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path, error.what()));
  }
}

/// The layers of one file may differ in their CRS.
Map read_layers(const MapFile& file, Reporter& reporter) {
  std::vector<Map> layers = gdal().read(file, reporter);
  Map map{layers.front().format, layers.front().crs, {}};
  for (Map& layer : layers) {
    convert(layer, fmt::format("{}, layer {}", file.path, layer.tables.front().layer), map.crs,
            "its first layer", reporter);
    map.tables.push_back(std::move(layer.tables.front()));
  }
  return map;
}

Map read_one(const MapFile& file, Reporter& reporter) {
  if (file.format == Format::saved_index) return load_map(SavedFile(file.path, file.content));
  if (file.format == Format::json) return read_geojson(file, reporter);
  if (file.format == Format::text) return read_wkt_table(file, reporter);
  return read_layers(file, reporter);
}

std::vector<Map> read_each(std::vector<MapFile>& files, Reporter& reporter) {
  std::vector<Map> maps(files.size());
  maps.front() = read_one(files.front(), reporter);
  if (files.size() == 1) return maps;
  std::vector<HeldWarnings> warnings(files.size());
  std::vector<std::exception_ptr> errors(files.size());
  std::atomic<std::size_t> done = 1;
  for_each_task(files.size() - 1, [&](std::size_t task) {
    const std::size_t i = task + 1;
    files[i].window_crs = maps.front().crs;
    try {
      maps[i] = read_one(files[i], warnings[i]);
    } catch (const Error&) {
      errors[i] = std::current_exception();
    }
    files[i].content = {};
    reporter.progress("reading", ++done, files.size());
  });
  for (std::size_t i = 1; i < files.size(); ++i) {
    if (errors[i]) std::rethrow_exception(errors[i]);
    warnings[i].release(reporter);
  }
  return maps;
}

std::set<std::string> field_names(const Map& map) {
  std::set<std::string> names;
  for (const Table& table : map.tables) {
    for (const Field& field : table.fields) names.insert(field.name);
  }
  return names;
}

bool has_one_layer(const Map& map) {
  return !map.tables.empty() && std::all_of(map.tables.begin(), map.tables.end(), [&](const Table& table) {
    return table.layer == map.tables.front().layer;
  });
}

/// Applies NAME=FILE, and gives files of one layer the name of the first with the same fields.
void name_layers(std::span<const MapFile> files, std::span<Map> maps) {
  std::vector<std::pair<std::set<std::string>, const Table*>> firsts;
  for (std::size_t i = 0; i < maps.size(); ++i) {
    if (!files[i].name.empty()) {
      for (Table& table : maps[i].tables) table.alias = std::exchange(table.layer, files[i].name);
    } else if (has_one_layer(maps[i])) {
      const std::set<std::string> names = field_names(maps[i]);
      const auto first =
          std::find_if(firsts.begin(), firsts.end(), [&](const auto& f) { return f.first == names; });
      if (first == firsts.end()) {
        firsts.emplace_back(names, &maps[i].tables.front());
        continue;
      }
      for (Table& table : maps[i].tables) {
        table.layer = first->second->layer;
        table.alias = first->second->alias;
      }
    }
  }
}

bool is_all_null(const Table& table, std::uint32_t field) {
  std::vector<Property> row;
  for (std::uint32_t feature = 0; feature < table.shapes.size(); ++feature) {
    table.read_row(feature, row);
    if (std::ranges::any_of(row, [&](const Property& p) { return p.field == field && p.value != Value(); }))
      return false;
  }
  return true;
}

/// A field of nothing but nulls passes for text, and takes the type that it has in another file.
void type_null_fields(std::span<Table> tables) {
  std::map<std::string, FieldType> types;
  for (const Table& table : tables) {
    for (const Field& field : table.fields) {
      if (field.type != FieldType::text) types.emplace(field.name, field.type);
    }
  }
  for (Table& table : tables) {
    for (std::uint32_t i = 0; i < table.fields.size(); ++i) {
      Field& field = table.fields[i];
      const auto known = types.find(field.name);
      if (field.type == FieldType::text && known != types.end() && is_all_null(table, i))
        field.type = known->second;
    }
  }
}

/// Saved tables stay apart, since joining would copy them and lose their trees.
bool can_join(const Table& a, const Table& b) {
  return a.layer == b.layer && a.alias == b.alias && !a.trees && !b.trees &&
         std::equal(a.fields.begin(), a.fields.end(), b.fields.begin(), b.fields.end(),
                    [](const Field& x, const Field& y) { return x.name == y.name; });
}

/// One table means one index, and so one search a window.
Table join(std::span<Table> tables) {
  if (tables.size() == 1) return std::move(tables.front());
  TableBuilder builder(tables.front().layer);
  std::size_t points = 0;
  for (const Table& table : tables) points += table.shapes.points().size();
  builder.reserve_points(points);
  std::vector<Field> fields;
  Box extent = empty_box;
  for (Table& table : tables) {
    unite_fields(fields, table.fields);
    extent = united(extent, table.extent);
    builder.add_from(table, [](std::vector<Property>&) { return true; });
    table.shapes = {};
    table.rows = {};
  }
  Table joined = std::move(builder).finish(std::move(fields));
  joined.alias = tables.front().alias;
  joined.extent = extent;
  return joined;
}

}  // namespace

MapFile inspect_file(const std::string& path) {
  const Blob stored = map_file(path);
  const Blob content = gunzipped(stored, path);
  std::error_code ignored;
  const bool is_plain =
      !is_gzip(as_text(stored)) && path != "-" && std::filesystem::is_regular_file(path, ignored);
  MapFile file{path, "", content, is_plain, detect_format(as_text(content))};
  file.stored_size = stored.bytes().size();
  return file;
}

std::string layer_name_of(const std::string& path) {
  if (path == "-") return "stdin";
  std::filesystem::path name = std::filesystem::path(path).filename();
  if (lower_case(name.extension().string()) == ".gz") name = name.stem();
  return valid_utf8(name.stem().string());
}

Map read_map(std::vector<MapFile> files, Reporter& reporter) {
  std::vector<Map> maps = read_each(files, reporter);
  Map whole{maps.front().format, maps.front().crs, {}};
  std::set<std::string> formats = {whole.format};
  for (std::size_t i = 1; i < maps.size(); ++i) {
    convert(maps[i], files[i].path, whole.crs, files.front().path, reporter);
    if (formats.insert(maps[i].format).second) whole.format += ", " + maps[i].format;
  }
  name_layers(files, maps);

  std::vector<Table> tables;
  for (Map& map : maps) std::move(map.tables.begin(), map.tables.end(), std::back_inserter(tables));
  type_null_fields(tables);
  for (auto first = tables.begin(); first != tables.end();) {
    const auto last =
        std::find_if(first + 1, tables.end(), [&](const Table& t) { return !can_join(*first, t); });
    whole.tables.push_back(join({first, last}));
    first = last;
  }
  return whole;
}

}  // namespace mullion::detail
