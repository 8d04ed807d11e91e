#include "io/render/picture.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/tiles/mercator.hpp"
#include "io/gdal/gdal_module.hpp"
#include "io/maps/crs.hpp"
#include "io/render/footer.hpp"
#include "io/source/credit.hpp"

namespace mullion::detail {
namespace {

/// More would make an SVG of many megabytes, so they are embedded as pixels.
constexpr std::uint64_t most_figures = 100'000;

/// With more pixels than this to a shape, its own outline can be made out.
constexpr std::uint64_t pixels_per_figure = 100;

Point middle_of(const Box& box) { return {box.min.x / 2 + box.max.x / 2, box.min.y / 2 + box.max.y / 2}; }

/// GeoJSON is taken to be in degrees, but is often saved in other units.
bool is_latitude(double y) { return std::abs(y) <= 90; }

/// The length of a degree eastward and northward on the WGS 84 ellipsoid.
Point metres_per_degree(double latitude) {
  constexpr double radius = 6378137;
  constexpr double eccentricity_squared = 6.69437999014e-3;
  const double angle = std::clamp(latitude, -89.9999, 89.9999) * radians_per_degree;
  const double shrink = 1 - eccentricity_squared * std::pow(std::sin(angle), 2);
  const double across = radius * radians_per_degree / std::sqrt(shrink);
  return {across * std::cos(angle), across * (1 - eccentricity_squared) / shrink};
}

/// All of the extent and a margin.
Box window_around(const Box& extent) {
  if (is_empty(extent)) return {{0, 0}, {1, 1}};
  const double side = std::max(extent.max.x - extent.min.x, extent.max.y - extent.min.y);
  const double margin = side > 0 ? side / 100 : 1e-3;
  return {{extent.min.x - margin, extent.min.y - margin}, {extent.max.x + margin, extent.max.y + margin}};
}

/// The window grows about its middle until pixels are square on the ground.
View view_of(const Box& window, bool is_geographic, const PictureOptions& options) {
  const Point middle = middle_of(window);
  const Point unit = is_geographic && is_latitude(middle.y) ? metres_per_degree(middle.y) : Point{1, 1};
  const Point ground{(window.max.x - window.min.x) * unit.x, (window.max.y - window.min.y) * unit.y};
  const double pixel = std::max(ground.x / options.size, ground.y / options.height.value_or(options.size));
  if (!std::isfinite(pixel * most_picture_side)) throw UsageError("the window is too large to draw");
  if (pixel / std::max(unit.x, unit.y) <=
      1e-14 * std::max({std::abs(middle.x), std::abs(middle.y), 1e-200})) {
    throw UsageError("the window is too small to draw");
  }
  const auto pixels = [&](double length) {
    return std::max(1, static_cast<int>(std::ceil(length / pixel - 1e-6)));
  };
  const int width = options.height ? options.size : pixels(ground.x);
  const int height = options.height.value_or(pixels(ground.y));
  const Point half{pixel * width / unit.x / 2, pixel * height / unit.y / 2};
  return {{{middle.x - half.x, middle.y - half.y}, {middle.x + half.x, middle.y + half.y}}, width, height};
}

/// In the middle of the view. A projection's units may be feet, or stretched, so they are measured on earth.
PixelSize pixel_size(const Source& source, const View& view) {
  const double width = 1 / view.scale().x;
  if (source.kind() == SourceKind::layout) return {width * 1e-6, true};
  const Point middle = middle_of(view.window);
  if (source.crs().geographic && is_latitude(middle.y)) return {width * metres_per_degree(middle.y).x, true};
  if (source.crs().geographic || !is_known(source.crs())) return {width, false};
  std::array<Point, 2> ends{middle, {middle.x + 1, middle.y}};
  try {
    gdal().reprojector(source.crs(), wgs84())->apply(ends);
  } catch (const InputError&) {
    return {width, false};
  }
  const Point degree = metres_per_degree(middle_of({ends[0], ends[1]}).y);
  const Point step{std::remainder(ends[1].x - ends[0].x, 360), ends[1].y - ends[0].y};
  return {width * std::hypot(step.x * degree.x, step.y * degree.y), true};
}

bool is_called(const LegendEntry& entry, const std::string& name) {
  return entry.name == name || (entry.other_name == name && !name.empty());
}

}  // namespace

void recolour(std::vector<LegendEntry>& entries, const Style& style) {
  for (LegendEntry& entry : entries) {
    for (const auto& [name, colour] : style.colours) {
      if (is_called(entry, name)) entry.colour = colour;
    }
  }
}

std::string draw_picture(const Source& source, const QueryOptions& query, const PictureOptions& options,
                         Reporter& reporter) {
  const std::unique_ptr<Painter> painter = plain_painter({source, query, options.style, options.window});
  for (const auto& named : options.style.colours) {
    if (std::ranges::none_of(painter->legend(), [&](const auto& e) { return is_called(e, named.first); })) {
      reporter.warn("--colour " + named.first + ": there is no such layer or value");
    }
  }
  Box window = options.window.value_or(window_around(painter->extent()));
  if (window.min.x > window.max.x) window.max.x += 360;
  const View view = view_of(window, source.crs().geographic, options);

  const bool is_svg = options.format == PictureFormat::svg;
  const std::uint64_t pixels = static_cast<std::uint64_t>(view.width) * view.height;
  Scene scene{view.width, view.height, options.background};
  const std::vector<bool> shows =
      painter->draw(view, is_svg ? most_figures : std::min(most_figures, pixels / pixels_per_figure), scene);
  if (std::ranges::count(shows, true) == 0) reporter.warn("the picture is empty");

  if (options.has_footer) {
    Footer footer{options.style.colour_by, {}, pixel_size(source, view), ""};
    for (std::size_t i = 0; i < shows.size(); ++i) {
      if (shows[i]) footer.legend.push_back(painter->legend()[i]);
    }
    if (source.kind() == SourceKind::map) footer.credit = credit_of(source.info({}));
    add_footer(footer, scene);
  }
  return is_svg ? to_svg(scene) : to_png(std::move(scene));
}

}  // namespace mullion::detail
