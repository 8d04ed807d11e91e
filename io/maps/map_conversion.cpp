#include "io/maps/map_conversion.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/parallel/tasks.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/shape_converter.hpp"

namespace mullion::detail {
namespace {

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

}  // namespace

bool is_asked_for(const MapFile& file, const std::string& layer) {
  return file.layers.empty() || std::ranges::count(file.layers, layer) > 0 ||
         std::ranges::count(file.layers, file.name) > 0;
}

const NamedCrs& leading_layer(const MapFile& file, std::span<const NamedCrs> layers) {
  return *std::ranges::max_element(layers, {}, [&](const NamedCrs& layer) {
    return std::pair(is_asked_for(file, layer.name), is_known(layer.crs));
  });
}

void convert_map(Map& map, const std::string& path, const Crs& crs, const std::string& first_path,
                 Reporter& reporter) {
  if (is_same(map.crs, crs)) return;
  if (!is_known(map.crs)) {
    reporter.warn(fmt::format("{}: there is no CRS; the coordinates are taken to be like those of {}", path,
                              first_path));
    return;
  }
  try {
    const ShapeConverter converter(map.crs, crs);
    for (Table& table : map.tables) reproject(table, converter);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path, error.what()));
  }
}

}  // namespace mullion::detail
