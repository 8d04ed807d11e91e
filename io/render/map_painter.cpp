// Maps become figures for Cairo: areas first, then lines, then points, each by layer.

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "engine/clip/cut.hpp"
#include "engine/geometry/segment.hpp"
#include "engine/parallel/tasks.hpp"
#include "engine/tiles/tile_features.hpp"
#include "io/render/value_colours.hpp"
#include "io/tiles/placement.hpp"

namespace mullion::detail {
namespace {

/// In pixels: how far beyond a view anything may lie and still show, and the least step that is drawn.
constexpr double reach = 10;
constexpr double least_step = 0.7;

/// The order of drawing. Where a map says what class a road is, greater roads are bolder.
enum class Role { area, trail, line, secondary, primary, motorway, point };

/// The fields of OpenStreetMap, its Geofabrik extracts and TIGER/Line that hold the class.
constexpr std::array<std::string_view, 3> class_fields{"highway", "fclass", "MTFCC"};

Role role_of_line(const Value& road_class) {
  using enum Role;
  static const std::map<std::string_view, Role> roles{
      {"motorway", motorway},    {"trunk", motorway},      {"S1100", motorway},
      {"primary", primary},      {"S1200", primary},       {"motorway_link", secondary},
      {"trunk_link", secondary}, {"secondary", secondary}, {"tertiary", secondary},
      {"service", trail},        {"track", trail},         {"path", trail},
      {"footway", trail},        {"steps", trail},         {"cycleway", trail},
      {"S1500", trail},          {"S1710", trail},         {"S1730", trail},
      {"S1740", trail},          {"S1750", trail}};
  const auto* const text = std::get_if<std::string_view>(&road_class);
  const auto found = text == nullptr ? roles.end() : roles.find(*text);
  return found == roles.end() ? line : found->second;
}

/// `width` is that of an ordinary line.
Paint paint_of(Role role, Colour colour, double width, bool lightens) {
  const auto lighter = [&](double share) { return mixed(colour, white, lightens ? share : 0); };
  switch (role) {
    case Role::area:
      return {colour, 0.3, 0.75, std::min(width, 1.)};
    case Role::trail:
      return {colour, 0, 0.5, 0.7 * width};
    case Role::secondary:
      return {lighter(0.25), 0, 0.95, 1.3 * width + 0.2};
    case Role::primary:
      return {lighter(0.45), 0, 1, 1.5 * width + 0.4};
    case Role::motorway:
      return {lighter(0.75), 0, 1, 1.7 * width + 0.9};
    case Role::point:
      return {colour, 0, 0.85, 2.6 * width};
    default:
      return {colour, 0, 0.8, width};
  }
}

using FigureSets = std::map<std::pair<Role, std::size_t>, Figures>;

/// Turns shapes into figures: in pixels, cut to the view, and without vertices that wouldn't show.
class Tracer {
 public:
  Tracer(const View& view, FigureSets& out)
      : corner_{view.window.min.x, view.window.max.y},
        scale_(view.scale()),
        near_(view.grown(reach)),
        out_(out) {}

  void add(const ShapeView& shape, double east, Role line_role, std::size_t entry) {
    east_ = east;
    window_ = turned(near_, -east);
    std::size_t first = 0;
    std::uint32_t rings = 0;
    std::uint32_t ring = 0;
    for (const ShapeNode& node : shape.nodes) {
      if (node.type == NodeType::polygon) std::tie(rings, ring) = std::pair(node.size, 0);
      if (!has_vertices(node.type)) continue;
      const std::span<const Point> path = shape.points.subspan(first, node.size);
      first += node.size;
      if (node.type == NodeType::ring) {
        add_ring(path, ring == 0, entry);
        if (++ring == rings && area_ != nullptr)
          std::exchange(area_, nullptr)->paths.back().ends_figure = true;
      } else if (const Box box = bounds(path); meets(box, window_)) {
        Figures& figures = out_[{node.type == NodeType::point ? Role::point : line_role, entry}];
        contains(window_, box) ? add_path(path, true, figures) : add_parts(path, figures);
      }
    }
  }

 private:
  void add_path(std::span<const Point> path, bool ends_figure, Figures& figures) const {
    const auto in_pixels = [&](const Point& p) {
      return Point{(p.x + east_ - corner_.x) * scale_.x, (corner_.y - p.y) * scale_.y};
    };
    Point last = figures.points.emplace_back(in_pixels(path.front()));
    for (std::size_t i = 1; i + 1 < path.size(); ++i) {
      const Point p = in_pixels(path[i]);
      if (std::abs(p.x - last.x) + std::abs(p.y - last.y) >= least_step)
        last = figures.points.emplace_back(p);
    }
    figures.points.push_back(in_pixels(path.back()));
    figures.end_path(ends_figure);
  }

  void add_parts(std::span<const Point> line, Figures& figures) {
    const std::size_t before = figures.paths.size();
    const auto finish = [&] {
      if (!part_.empty()) add_path(part_, false, figures);
      part_.clear();
    };
    for (std::size_t i = 1; i < line.size(); ++i) {
      if (!meets(Segment{line[i - 1], line[i]}, window_)) continue;
      const Segment piece = cut_segment({line[i - 1], line[i]}, window_);
      if (part_.empty()) part_.push_back(piece.a);
      part_.push_back(piece.b);
      if (!contains(window_, line[i])) finish();
    }
    finish();
    if (figures.paths.size() > before) figures.paths.back().ends_figure = true;
  }

  void add_ring(std::span<const Point> ring, bool is_shell, std::size_t entry) {
    const Box box = bounds(ring);
    if (!meets(box, window_)) return;
    Ring part = contains(window_, box) ? Ring(ring.begin(), ring.end()) : cut_ring(ring, window_);
    if (part.empty()) return;
    if ((signed_area(ring) > 0) != is_shell) std::ranges::reverse(part);
    area_ = &out_[{Role::area, entry}];
    add_path(part, false, *area_);
  }

  Point corner_;
  Point scale_;
  Box near_;
  FigureSets& out_;
  double east_ = 0;
  Box window_{};  ///< `near_`, as the shape's own copy of the world sees it.
  Figures* area_ = nullptr;
  std::vector<Point> part_;
};

/// The layers with the most features get the first colours.
std::vector<LegendEntry> legend_of(const std::vector<LayerInfo>& layers) {
  std::vector<LegendEntry> legend;
  for (const LayerInfo& layer : layers) {
    const auto is_before = [&](const LayerInfo& other) {
      return other.count > layer.count || (other.count == layer.count && &other < &layer);
    };
    legend.push_back({layer.name, distinct_colour(std::ranges::count_if(layers, is_before))});
  }
  return legend;
}

class MapPainter : public Painter {
 public:
  MapPainter(const PainterOptions& options, const Placement* placement)
      : placement_(placement), opacity_(options.style.opacity) {
    const SourceInfo all = options.source.info({});
    const std::vector<LayerInfo> chosen = options.source.info({.layers = options.query.layers}).layers;
    if (!options.style.colour_by.empty()) values_.emplace(options);
    legend_ = values_ ? values_->legend() : legend_of(all.layers);
    recolour(legend_, options.style);
    for (std::size_t i = 0; i < all.layers.size(); ++i) layers_[all.layers[i].name] = i;
    if (!chosen.empty()) layers_[""] = layers_[chosen.front().name];  // Hits name no layer if there is one.

    QueryOptions query = options.query;
    std::vector<std::string>& fields = query.fields.emplace();
    if (values_) fields.push_back(options.style.colour_by);
    for (const LayerInfo& layer : chosen) {
      for (const Field& field : layer.fields) {
        if (is_class_field(field) && std::ranges::count(fields, field.name) == 0)
          fields.push_back(field.name);
      }
    }
    selection_ = options.source.select(query);
    for (const Field& field : selection_->fields()) holds_class_.push_back(is_class_field(field));
    if (placement != nullptr || options.source.crs().geographic) turn_ = placement != nullptr ? 1 : 360;
    measure_spacing(all);
  }

  [[nodiscard]] const std::vector<LegendEntry>& legend() const override { return legend_; }
  [[nodiscard]] Box extent() const override { return selection_->extent(); }

  std::vector<bool> draw(const View& view, std::uint64_t most_figures, Scene& scene) const override {
    const Box window = source_window(view);
    const std::vector<HitRun> runs = is_empty(window) ? std::vector<HitRun>() : selection_->split(window);
    std::vector<FigureSets> traced(runs.size());
    for_each_task(runs.size(), [&](std::size_t i) { trace(runs[i], view, traced[i]); });

    FigureSets all;
    for (FigureSets& some : traced) {
      for (const auto& [key, figures] : std::exchange(some, {})) append(figures, all[key]);
    }
    // Lines are as bold as the room between features allows.
    const double room = spacing_ * std::sqrt(view.scale().x * view.scale().y);
    const double width = std::clamp(0.22 * std::sqrt(room), 0.12, 2.4);
    std::vector<bool> shows(legend_.size());
    std::uint64_t paths = 0;
    for (auto& [key, figures] : all) {
      if (figures.paths.empty()) continue;
      const auto [role, entry] = key;
      shows[entry] = true;
      paths += figures.paths.size();
      figures.are_areas = role == Role::area;
      figures.paint = paint_of(role, legend_[entry].colour, width, !values_);
      if (opacity_) figures.paint.fill = *opacity_;
      if (opacity_) figures.paint.line = figures.are_areas ? 0 : *opacity_;
      scene.figures.push_back(std::move(figures));
    }
    if (paths > most_figures) flatten(scene);
    return shows;
  }

 private:
  static bool is_class_field(const Field& field) { return std::ranges::count(class_fields, field.name) > 0; }

  static void append(const Figures& figures, Figures& out) {
    for (const auto& [end, ends_figure] : figures.paths)
      out.paths.push_back({out.points.size() + end, ends_figure});
    out.points.insert(out.points.end(), figures.points.begin(), figures.points.end());
  }

  /// The side of the square that a feature has to itself, on average.
  void measure_spacing(const SourceInfo& all) {
    if (is_empty(all.extent)) return;
    Box extent = all.extent;
    if (placement_ != nullptr) {
      const std::array<ShapeNode, 2> nodes{{{NodeType::point, 1}, {NodeType::point, 1}}};
      const auto inside = [&](double share) {
        return Point{std::lerp(extent.min.x, extent.max.x, share),
                     std::lerp(extent.min.y, extent.max.y, share)};
      };
      Shape placed;
      placement_->place({nodes, std::array{inside(0.25), inside(0.75)}}, placed);
      extent = {
          {0, 0},
          {2 * (placed.points[1].x - placed.points[0].x), 2 * (placed.points[1].y - placed.points[0].y)}};
    }
    double features = 0;
    for (const LayerInfo& layer : all.layers) features += static_cast<double>(layer.count);
    if (area(extent) != 0) spacing_ = std::sqrt(std::abs(area(extent)) / features);
  }

  [[nodiscard]] Box source_window(const View& view) const {
    const Box near = view.grown(reach);
    if (placement_ != nullptr) {
      return placement_->source_window({{near.min.x, -near.max.y}, {near.max.x, -near.min.y}})
          .value_or(extent());
    }
    Box window = empty_box;
    for (const int turns : {-1, 0, 1}) {
      const Box part = intersection(turned(near, turns * turn_), extent());
      if (!is_empty(part)) window = united(window, part);
    }
    return window;
  }

  void trace(const HitRun& run, const View& view, FigureSets& out) const {
    Tracer tracer(view, out);
    Shape placed;
    run([&](const Hit& hit) {
      Role role = Role::line;
      Value value;
      for (const Property& property : hit.properties) {
        if (property.field == 0) value = property.value;
        if (holds_class_[property.field] && role == Role::line) role = role_of_line(property.value);
      }
      const std::size_t entry = values_ ? values_->entry_of(value) : layers_.find(hit.layer)->second;
      ShapeView shape = hit.shape;
      if (!is_finite(shape.points)) throw_damaged("a coordinate isn't finite");
      if (placement_ != nullptr) {
        placed.clear();
        placement_->place(shape, placed);
        for (Point& p : placed.points) p.y = -p.y;
        shape = placed.view();
      }
      const Box box = bounds(shape.points);
      for (const int turns : {0, -1, 1}) {
        const bool shows = turns == 0 || (turn_ > 0 && meets(turned(box, turns * turn_), view.window));
        if (shows) tracer.add(shape, turns * turn_, role, entry);
      }
      return true;
    });
  }

  const Placement* placement_;
  std::optional<double> opacity_;
  std::optional<ValueColours> values_;
  std::vector<LegendEntry> legend_;
  std::map<std::string, std::size_t, std::less<>> layers_;
  std::unique_ptr<Selection> selection_;
  std::vector<bool> holds_class_;  ///< For each field of the selection.
  double turn_ = 0;                ///< The width of the world, if it repeats.
  double spacing_ = infinity;
};

}  // namespace

std::unique_ptr<Painter> map_painter(const PainterOptions& options, const Placement* placement) {
  return std::make_unique<MapPainter>(options, placement);
}

}  // namespace mullion::detail
