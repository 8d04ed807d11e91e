#include "io/windows/window_converter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/clip/clip.hpp"
#include "engine/features/feature_shapes.hpp"
#include "engine/geometry/box_moves.hpp"
#include "engine/nearest/plane_ruler.hpp"
#include "io/gdal/gdal_module.hpp"
#include "io/maps/crs.hpp"
#include "io/maps/wgs84.hpp"
#include "io/windows/hints.hpp"
#include "io/windows/polygon_file.hpp"

namespace mullion::detail {
namespace {

/// Of a window's size. With the width that a line gets, and what sampling misses, this stays under 1e-6.
constexpr double tolerance = 2.5e-7;

constexpr Box whole_globe{{-infinity, -90}, {infinity, 90}};
constexpr Box whole_plane{{-infinity, -infinity}, {infinity, infinity}};

/// The copies of the world in which data may lie.
constexpr std::array<double, 3> turns = {0, -360, 360};

double diagonal(const Box& box) { return std::hypot(box.max.x - box.min.x, box.max.y - box.min.y); }

Box grown_by_share(const Box& box, double share) {
  const double least = 1e-6 * (1 + std::abs(box.min.x) + std::abs(box.min.y));
  return grown(box, share * (box.max.x - box.min.x) + least, share * (box.max.y - box.min.y) + least);
}

void append(Shape& collection, const ShapeView& part, double shift) {
  if (part.points.empty()) return;
  ++collection.nodes.front().size;
  collection.nodes.insert(collection.nodes.end(), part.nodes.begin(), part.nodes.end());
  for (const Point& p : part.points) collection.points.push_back({p.x + shift, p.y});
}

Shape empty_collection() { return {{{NodeType::collection, 0}}, {}, {}}; }

Shape outline_of(const Box& box) {
  const auto& [min, max] = box;
  return {{{NodeType::polygon, 1}, {NodeType::ring, 5}}, {min, {max.x, min.y}, max, {min.x, max.y}, min}, {}};
}

std::optional<Box> domain_of(const Box& extent, const Crs& data, const Crs& windows,
                             const Reprojector& forward) {
  const Box sampled = data.geographic ? intersection(grown_by_share(extent, 0.01), whole_globe)
                                      : grown_by_share(extent, 0.01);
  const std::vector<Point> samples = samples_of(sampled, 32);
  std::vector<Point> images = samples;
  std::vector<Point> returned;
  try {
    gdal().reprojector(data, windows)->apply(images);
    forward.apply(returned = images);
  } catch (const InputError&) {
    return std::nullopt;
  }
  const Point middle = images[images.size() / 2];
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (data.geographic) returned[i] = beside(samples[i], returned[i]);
    if (!(diagonal({samples[i], returned[i]}) < 1e-3 * diagonal(sampled))) return std::nullopt;
    if (windows.geographic) images[i] = beside(middle, images[i]);
  }
  const Box domain = grown_by_share(bounds(images), 0.1);
  if (!windows.geographic) return domain;
  // Data around a pole has every longitude, and the samples may miss the pole itself.
  return domain.max.x - domain.min.x < 180 ? std::optional(intersection(domain, whole_globe)) : std::nullopt;
}

/// Follows the images of rings. In a geographic CRS their longitudes run on past the antimeridian.
class Tracer {
 public:
  Tracer(const Reprojector& forward, bool to_degrees) : forward_(forward), to_degrees_(to_degrees) {}

  Shape trace(const Shape& shape) {
    if (shape.points.empty()) return {};
    // A rough outline gives the size, which vertices alone might not: those of a polar cap all coincide.
    most_stray_ = tolerance * diagonal(bounds(follow(shape, true).points));
    return follow(shape, false);
  }

 private:
  static constexpr int max_depth = 40;

  Shape follow(const Shape& shape, bool is_rough) {
    Shape image{shape.nodes, {}, {}};
    auto vertex = shape.points.begin();
    for (ShapeNode& node : image.nodes) {
      if (!has_vertices(node.type) || node.size == 0) continue;
      const std::size_t first = image.points.size();
      std::array<Point, 1> start = {*vertex++};
      convert(start, first == 0 ? std::nullopt : std::optional(image.points.back()));
      image.points.push_back(start.front());
      for (std::uint32_t i = 1; i < node.size; ++i, ++vertex)
        follow_edge({vertex[-1], *vertex}, is_rough ? -1 : 0, image.points);
      node.size = static_cast<std::uint32_t>(image.points.size() - first);
    }
    return image;
  }

  void convert(std::span<Point> points, std::optional<Point> previous) const {
    forward_.apply(points);
    if (!to_degrees_) return;
    for (Point& p : points) previous = p = beside(previous.value_or(p), p);
  }

  /// `out` ends with the image of the edge's start. A `depth` below 0 asks for four pieces and no check.
  void follow_edge(const Segment& edge, int depth, std::vector<Point>& out) const {
    const Point start = out.back();
    std::array<Point, 4> images = {between(edge.a, edge.b, 0.25), between(edge.a, edge.b, 0.5),
                                   between(edge.a, edge.b, 0.75), edge.b};
    convert(images, start);
    if (depth < 0) return static_cast<void>(out.insert(out.end(), images.begin(), images.end()));
    const Segment chord{start, images.back()};
    // Across a cut of the projection the middle stays at one end, however short the edge.
    const bool is_smooth = diagonal({images[1], between(chord.a, chord.b, 0.5)}) <=
                           diagonal({chord.a, chord.b}) / 4 + most_stray_;
    const auto is_close = [&](const Point& p) { return PlaneRuler(p).to(chord) <= most_stray_; };
    if (is_smooth && std::all_of(images.begin(), images.end(), is_close)) return out.push_back(chord.b);
    if (depth == max_depth || out.size() > most_vertices)
      throw InputError(fmt::format("it breaks at {},{}", edge.a.x, edge.a.y));
    const Point middle = between(edge.a, edge.b, 0.5);
    follow_edge({edge.a, middle}, depth + 1, out);
    follow_edge({middle, edge.b}, depth + 1, out);
  }

  static constexpr std::size_t most_vertices = 10'000'000;

  const Reprojector& forward_;
  bool to_degrees_;
  double most_stray_ = 0;
};

/// Whether the shape is one ring that runs along its bounds, from corner to corner.
bool is_rectangle(const Shape& shape) {
  const auto rings = std::count_if(shape.nodes.begin(), shape.nodes.end(),
                                   [](auto node) { return has_vertices(node.type); });
  const Box box = bounds(shape.points);
  const auto leaves_bounds = [&](const Point& a, const Point& b) {
    return !(a.x == b.x && (a.x == box.min.x || a.x == box.max.x)) &&
           !(a.y == b.y && (a.y == box.min.y || a.y == box.max.y));
  };
  return rings == 1 && shape.points.front() == shape.points.back() &&
         std::adjacent_find(shape.points.begin(), shape.points.end(), leaves_bounds) == shape.points.end();
}

/// In the form that the sources take, where XMIN > XMAX crosses the antimeridian.
Box wrapped(Box box) {
  if (box.max.x - box.min.x > 360 - 1e-9) return {{-720, box.min.y}, {720, box.max.y}};
  if (box.min.x < -180) box = turned(box, 360);
  if (box.max.x > 180) box.max.x -= 360;
  return box;
}

/// A ring around a pole ends a turn from its start. Its inside is all between it and that pole.
void close_around_pole(Shape& shape) {
  const double turn = shape.points.back().x - shape.points.front().x;
  const std::vector<Point> chain(shape.points.begin(), shape.points.end() - 1);
  const Box box = bounds(chain);
  shape.points.clear();
  for (int lap = -3; lap < 3; ++lap) {
    for (const Point& p : chain) shape.points.push_back({p.x + std::copysign(360, turn) * lap, p.y});
  }
  const double beyond_pole = std::copysign(91, box.min.y + box.max.y);
  const Point first = shape.points.front();
  shape.points.insert(shape.points.end(),
                      {{shape.points.back().x, beyond_pole}, {first.x, beyond_pole}, first});
  shape.nodes = {{NodeType::polygon, 1}, {NodeType::ring, static_cast<std::uint32_t>(shape.points.size())}};
}

}  // namespace

WindowConverter::WindowConverter(Crs from, Crs to, const Box& extent)
    : from_(std::move(from)), to_(std::move(to)), extent_(extent), forward_(gdal().reprojector(from_, to_)) {
  if (!is_empty(extent)) domain_ = domain_of(extent, to_, from_, *forward_);
}

WindowConverter::~WindowConverter() = default;

Shape WindowConverter::pieces_within(const Window& window, const Box& domain) const {
  Box box = window.box;
  if (box.min.x > box.max.x) box.max.x += 360;
  if (!window.polygon && !has_interior(box)) box = grown(box, tolerance * diagonal(box));
  const bool repeats = from_.geographic && std::isfinite(domain.min.x);
  if (repeats && box.max.x - box.min.x >= 360) box = {{domain.min.x, box.min.y}, {domain.max.x, box.max.y}};
  const Shape whole = window.polygon ? window.polygon->shape() : outline_of(box);
  Shape pieces = empty_collection();
  Shape piece;
  for (const double shift : turns) {
    if (shift != 0 && !repeats) break;
    clip(whole.view(), turned(domain, shift), piece);
    append(pieces, piece.view(), -shift);
  }
  return pieces;
}

Window WindowConverter::converted(const Shape& pieces) const {
  Shape image = Tracer(*forward_, to_.geographic).trace(pieces);
  if (image.points.empty()) return {};
  if (is_rectangle(image)) return {to_.geographic ? wrapped(bounds(image.points)) : bounds(image.points)};
  std::size_t rings = 0;
  bool rounds_pole = false;
  for_each_path(image.view(), [&](std::span<const Point> ring) {
    ++rings;
    rounds_pole |= ring.front() != ring.back();
  });
  if (rounds_pole && rings > 1) throw InputError("it has several rings, and one runs around a pole");
  if (rounds_pole) close_around_pole(image);
  Shape copies = empty_collection();
  for (const double shift : turns) {
    const bool is_wanted = shift == 0 || (to_.geographic && !rounds_pole);
    if (is_wanted && meets(turned(bounds(image.points), shift), extent_)) append(copies, image.view(), shift);
  }
  if (copies.points.empty()) return {};
  return {empty_box, dissolved_if_need_be(copies)};
}

Window WindowConverter::operator()(const Window& window) const {
  if (is_empty(extent_)) return {};
  try {
    if (!window.polygon && window.box.min == window.box.max) {
      std::array<Point, 1> point = {window.box.min};
      forward_->apply(point);
      return {{point.front(), point.front()}};
    }
    try {
      return converted(pieces_within(window, domain_.value_or(from_.geographic ? whole_globe : whole_plane)));
    } catch (const InputError&) {
      if (!from_.geographic) throw;
      // A map of the whole world is cut at the antimeridian, and may put the poles at infinity.
      return converted(pieces_within(window, {{-180, -89.999999}, {180, 89.999999}}));
    }
  } catch (const Error& error) {
    throw InputError(
        fmt::format("a window in {} has no outline in {}: {}", from_.name, to_.name, error.what()));
  }
}

std::optional<std::string> WindowConverter::hint_for_miss(const Windows& windows) const {
  if (windows.boxes.empty() || is_empty(extent_)) return std::nullopt;
  const Box domain = domain_.value_or(from_.geographic ? whole_globe : whole_plane);
  const auto reaches = [&](bool is_swapped) {
    return std::ranges::any_of(turns, [&](double east) {
      const Box copy = turned(domain, from_.geographic ? east : 0);
      return any_meets(windows, is_swapped ? transposed(copy) : copy);
    });
  };
  const std::string hint = subject_of(windows) + " outside the data's extent";
  if (!reaches(false)) return hint + (reaches(true) ? swap_remark(from_.geographic) : "");
  if (windows.boxes.size() > 1) return std::nullopt;
  const Window window = (*this)({windows.boxes.front(), windows.polygon});
  return !window.polygon && window.box == empty_box ? std::optional(hint) : std::nullopt;
}

std::unique_ptr<const WindowConverter> window_converter(const std::string& definition, const Crs& declared,
                                                        const Crs& source, const Box& extent) {
  Crs from = declared;
  if (!definition.empty()) {
    if (!is_known(source)) throw UsageError("--bbox-crs: the source has no known CRS to convert to");
    from = crs_named(definition, "--bbox-crs");
  }
  if (!is_known(from) || !is_known(source) || is_same(from, source)) return nullptr;
  return std::make_unique<const WindowConverter>(from, source, extent);
}

}  // namespace mullion::detail
