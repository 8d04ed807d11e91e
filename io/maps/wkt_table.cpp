#include "io/maps/wkt_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "io/files/input_file.hpp"
#include "io/gdal/gdal_module.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/table_builder.hpp"
#include "io/maps/wkt.hpp"
#include "io/text/csv.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

struct GeometryColumns {
  std::size_t first;             ///< Well-known text, or x.
  std::optional<std::size_t> y;  ///< Set for points in two columns.
  bool in_degrees = false;
};

std::optional<GeometryColumns> geometry_columns(const CsvRow& header) {
  if (const auto wkt = find_column(header, "wkt wktgeom geometry geom thegeom geometrywkt geomwkt")) {
    return GeometryColumns{*wkt, {}};
  }
  const auto longitude = find_column(header, "longitude lon lng long");
  const auto latitude = find_column(header, "latitude lat");
  if (longitude && latitude) return GeometryColumns{*longitude, latitude, true};
  const auto x = find_column(header, "x easting pointx xcoord");
  const auto y = find_column(header, "y northing pointy ycoord");
  return x && y ? std::optional(GeometryColumns{*x, y}) : std::nullopt;
}

std::optional<CsvReader> find_header(std::string_view text, const std::string& path) {
  const auto has_several = [](const CsvRow& row) { return row.size() > 1 && geometry_columns(row); };
  if (auto reader = CsvReader::find(text, path, most_title_rows, has_several, ",;\t|")) return reader;
  // A lone column of geometry is often written without quotes, so nothing may split it.
  const auto is_lone = [](const CsvRow& row) {
    return geometry_columns(row) && row.front().find(':') == std::string::npos;  // That would be JSON.
  };
  return CsvReader::find(text, path, most_title_rows, is_lone, "\t");
}

/// Where semicolons part the cells, the columns of nothing but numbers, of which some are like 2,5.
std::vector<bool> columns_with_decimal_commas(CsvReader rows, std::size_t count) {
  std::vector<bool> are_numbers(count, rows.separator() == ';');
  std::vector<bool> found(count);
  for (CsvRow row;
       std::find(are_numbers.begin(), are_numbers.end(), true) != are_numbers.end() && rows.next(row);) {
    rows.fit(row, count);
    for (std::size_t i = 0; i < count; ++i) {
      are_numbers[i] =
          are_numbers[i] && (row[i].empty() || (row[i].find('.') == std::string::npos && is_number(row[i])));
      found[i] = are_numbers[i] && (found[i] || row[i].find(',') != std::string::npos);
    }
  }
  return found;
}

/// The kinds of geometry that GDAL reads for us, and turns into lines and polygons.
bool has_arcs_or_surfaces(std::string_view wkt) {
  const std::string text = lower_case(wkt);
  const auto has = [&](const char* name) { return text.find(name) != std::string::npos; };
  return has("circularstring") || has("curve") || has("surface") || has("triangle") ||
         text.starts_with("tin");
}

/// From a .prj file of the same name, as for a shapefile.
Crs crs_beside(const std::string& path, Reporter& reporter) {
  const std::filesystem::path prj = std::filesystem::path(path).replace_extension(".prj");
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(prj, ignored)) return {};
  const std::optional<Crs> crs = gdal().describe_crs(std::string(trimmed(as_text(read_text_file(prj)))));
  if (!crs)
    reporter.warn(fmt::format("{}: the CRS can't be understood, and is taken as unknown", prj.string()));
  return crs.value_or(Crs{});
}

class ShapeColumns {
 public:
  explicit ShapeColumns(const GeometryColumns& columns) : columns_(columns) {}

  void read(CsvReader& reader, const CsvRow& row, Shape& shape) {
    shape.clear();
    const std::string& first = row[columns_.first];
    if (columns_.y) {
      if (first.empty() && row[*columns_.y].empty()) return;
      shape.nodes = {{NodeType::point, 1}};
      shape.points = {{reader.number(first, "x"), reader.number(row[*columns_.y], "y")}};
      return;
    }
    try {
      if (!first.empty()) read_wkt(first, shape);
    } catch (const UsageError& error) {
      reader.fail(fmt::format("\"{:.60}\" isn't a geometry in well-known text: {}", first, error.what()));
    }
  }

  /// A .prj may belong to a shapefile of the same name, so what the table itself says goes first.
  [[nodiscard]] Crs crs(const std::string& path, Reporter& reporter) const {
    if (is_known(crs_)) return crs_;
    const Crs beside = crs_beside(path, reporter);
    return columns_.in_degrees && !beside.geographic ? wgs84() : beside;
  }

  void report(const std::string& path, Reporter& reporter) const {
    report_simplified(path, with_measures_, with_arcs_, reporter);
  }

 private:
  void read_wkt(const std::string& text, Shape& shape) {
    WktReader wkt(text);
    try {
      wkt.read(shape);
      wkt.expect_end();
    } catch (const UsageError&) {
      constexpr std::size_t longest_for_gdal = std::size_t{1} << 24;
      if (text.size() > longest_for_gdal || !has_arcs_or_surfaces(text) || !gdal().parse_wkt(text, shape))
        throw;
      with_arcs_ += lower_case(text).find("circularstring") != std::string::npos ? 1 : 0;
    }
    with_measures_ += wkt.has_measures() ? 1 : 0;
    if (wkt.srid() == 0 || wkt.srid() == srid_) return;
    if (srid_ != 0) throw UsageError(fmt::format("earlier rows have the SRID {}", srid_));
    srid_ = wkt.srid();
    crs_ = crs_of_srid(srid_);
  }

  GeometryColumns columns_;
  std::int64_t srid_ = 0;
  Crs crs_;
  std::uint64_t with_measures_ = 0;
  std::uint64_t with_arcs_ = 0;
};

}  // namespace

Map read_wkt_table(const MapFile& file, Reporter& reporter) {
  const Blob text = utf8_content(file.content, file.path, file.encoding, reporter);
  std::optional<CsvReader> reader = find_header(as_text(text), file.path);
  CsvRow header;
  const auto columns = reader && reader->next(header) ? geometry_columns(header) : std::nullopt;
  if (!reader || !columns) {
    throw InputError(
        fmt::format("{}: the text is neither GeoJSON nor DEF, nor CSV with a column named WKT or "
                    "geometry, or columns of longitude and latitude",
                    file.path));
  }
  reader->check_unique(header, columns->first);
  reader->check_unique(header, columns->y.value_or(columns->first));
  std::vector<Field> fields;
  std::vector<std::size_t> field_columns;
  for (std::size_t i = 0; i < filled_size(header); ++i) {
    if (!columns->y && i == columns->first) continue;
    fields.push_back({header[i].empty() ? fmt::format("field_{}", i + 1) : header[i]});
    field_columns.push_back(i);
  }

  TableBuilder builder(layer_name_of(file.path), file.stretch);
  builder.start_file(file.path);
  ShapeColumns shapes(*columns);
  Shape shape;
  std::vector<Property> properties(fields.size());
  std::vector<bool> has_commas = columns_with_decimal_commas(*reader, filled_size(header));
  // Only the coordinates can show that they are decimal commas, and not codes or lists.
  if (!columns->y || (!has_commas[columns->first] && !has_commas[*columns->y])) {
    for (std::size_t i = 0; i < has_commas.size(); ++i) {
      if (has_commas[i])
        reporter.warn(
            fmt::format("{}: the column \"{:.60}\" stays text; if it has decimal commas, save it with points",
                        file.path, header[i]));
      has_commas[i] = false;
    }
  }
  for (CsvRow row; reader->next(row);) {
    reader->fit(row, filled_size(header));
    shapes.read(*reader, row, shape);
    for (std::uint32_t i = 0; i < properties.size(); ++i) {
      std::string& cell = row[field_columns[i]];
      if (has_commas[field_columns[i]]) std::replace(cell.begin(), cell.end(), ',', '.');
      properties[i] = {i, cell.empty() ? Value() : Value(std::string_view(cell))};
    }
    // GDAL also counts rows from 1.
    builder.add_checked(builder.size() + 1, properties, shape);
    if (builder.size() % 4096 == 0) reporter.progress("reading " + file.path, builder.size(), 0);
  }
  builder.report(file.path, reporter);
  shapes.report(file.path, reporter);
  Map map{"CSV", shapes.crs(file.path, reporter), {}};
  map.tables.push_back(std::move(builder).finish(std::move(fields)));
  return map;
}

}  // namespace mullion::detail
