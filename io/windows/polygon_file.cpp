#include "io/windows/polygon_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "io/files/input_file.hpp"
#include "io/gdal/gdal_module.hpp"
#include "io/maps/map_file.hpp"
#include "io/maps/table_builder.hpp"
#include "io/maps/wkt.hpp"
#include "io/text/encoding.hpp"

namespace mullion::detail {
namespace {

std::shared_ptr<const PreparedPolygon> union_of(std::vector<Shape> shapes) {
  std::erase_if(shapes, [](const Shape& shape) { return shape.points.empty(); });
  if (shapes.size() == 1) return std::make_shared<const PreparedPolygon>(std::move(shapes.front()));
  Shape all{{{NodeType::collection, static_cast<std::uint32_t>(shapes.size())}}, {}, {}};
  for (const Shape& shape : shapes) {
    const PreparedPolygon checked(shape);
    all.nodes.insert(all.nodes.end(), shape.nodes.begin(), shape.nodes.end());
    all.points.insert(all.points.end(), shape.points.begin(), shape.points.end());
  }
  return dissolved_if_need_be(all);
}

PolygonInput read_polygon_text(WktReader wkt) {
  std::vector<Shape> shapes;
  while (!wkt.at_end()) {
    wkt.read_area(shapes.emplace_back());
    shapes.back().z.clear();
    close_rings(shapes.back());
  }
  return {union_of(std::move(shapes)), crs_of_srid(wkt.srid())};
}

PolygonInput read_polygon_file(const std::string& path, Reporter& reporter) {
  MapFile file = inspect_file(path);
  if (file.format == Format::text) {
    const Blob text = without_wide_encoding(file.content, path);
    if (const WktReader wkt(as_text(text)); wkt.is_at_geometry()) return read_polygon_text(wkt);
  }
  if (file.content.bytes().empty()) throw UsageError("the file is empty");
  if (file.format == Format::unknown || file.format == Format::lef || is_layout(file.format))
    throw UsageError("the file is neither well-known text nor a map");
  const Map map = read_map({std::move(file)}, reporter);
  std::vector<Shape> shapes;
  for (const Table& table : map.tables) {
    for (std::uint32_t feature = 0; feature < table.shapes.size(); ++feature) {
      const ShapeView shape = table.shapes.at(feature);
      shapes.push_back(
          {{shape.nodes.begin(), shape.nodes.end()}, {shape.points.begin(), shape.points.end()}, {}});
    }
  }
  return {union_of(std::move(shapes)), map.crs};
}

}  // namespace

std::shared_ptr<const PreparedPolygon> dissolved_if_need_be(const Shape& polygons) {
  try {
    return std::make_shared<const PreparedPolygon>(polygons);
  } catch (const UsageError&) {
    if (polygons.points.empty()) throw;
    return std::make_shared<const PreparedPolygon>(gdal().dissolved(polygons.view()));
  }
}

PolygonInput read_polygon_input(const std::string& argument, Reporter& reporter) {
  std::error_code ignored;
  const bool is_text = WktReader(argument).is_at_geometry() && !std::filesystem::exists(argument, ignored);
  try {
    if (is_text) return read_polygon_text(WktReader(argument));
    return read_polygon_file(argument, reporter);
  } catch (const UsageError& error) {
    if (is_text) throw UsageError(fmt::format("--polygon: {}", error.what()));
    throw InputError(fmt::format("{}: {}", argument, error.what()));
  }
}

}  // namespace mullion::detail
