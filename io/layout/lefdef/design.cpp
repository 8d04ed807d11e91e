#include "io/layout/lefdef/design.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "io/layout/lefdef/cut_pattern.hpp"

namespace mullion::detail::layout {
namespace {

constexpr std::uint64_t max_cut_blocks = 1 << 20;

double common_grid(const Library& library, std::uint32_t def_units) {
  std::uint64_t grid = def_units;
  // LEFs that state no units are taken to be on a grid of nanometres.
  if (library.units.empty() && !(library.layers.empty() && library.macros.empty()))
    grid = std::lcm(grid, 1000);
  for (const std::uint32_t units : library.units) {
    grid = std::lcm(grid, units);
    if (grid > 1'000'000) throw InputError("the units of the DEF and its LEFs have no common grid");
  }
  return static_cast<double>(grid);
}

}  // namespace

Design::Design(Library library, std::uint32_t def_units, ReadLog& log)
    : library_(std::move(library)),
      log_(log),
      def_units_(def_units),
      steps_per_micrometre_(common_grid(library_, def_units)),
      top_(add_cell("")) {
  // The technology's file has the whole stack, wherever it comes among those that repeat a part of it.
  std::stable_sort(library_.layer_orders.begin(), library_.layer_orders.end(),
                   [](const auto& a, const auto& b) { return a.size() > b.size(); });
  for (const std::vector<std::string>& order : library_.layer_orders) {
    for (const std::string& name : order) builder_.layer(name);
  }
}

std::int64_t Design::steps(double micrometres) {
  const double exact = micrometres * steps_per_micrometre_;
  const std::int64_t nearest = on_grid({rounded(exact), 0}).x;
  if (std::abs(exact - static_cast<double>(nearest)) > 1e-3) log_.warn("a length was rounded onto the grid");
  return nearest;
}

Vector Design::read_open_point(Tokens& in, const Vector& last) {
  in.expect("(");
  return {in.take("*") ? last.x : read_length(in), in.take("*") ? last.y : read_length(in)};
}

std::vector<Vector> Design::read_points(Tokens& in) {
  std::vector<Vector> points;
  do {
    points.push_back(read_open_point(in, points.empty() ? Vector{0, 0} : points.back()));
    in.expect(")");
  } while (in.next_is("("));
  return points;
}

std::vector<Vector> Design::read_outline(Tokens& in, bool is_polygon) {
  std::vector<Vector> points = read_points(in);
  if (is_polygon && points.size() < 3) throw InputError("a polygon has fewer than three points");
  if (!is_polygon && points.size() != 2) throw InputError("a rectangle must have two points");
  return points;
}

Figure Design::figure(std::span<const Vector> outline) {
  return outline.size() == 2 ? rectangle(outline[0], outline[1]) : builder_.polygon(outline);
}

LayerId Design::layer(const std::string& name) {
  if (!library_.layers.contains(name)) layers_outside_lef_.insert(name);
  return builder_.layer(name);
}

TagId Design::component(const std::string& name) {
  const auto [known, is_new] = components_.try_emplace(builder_.text(name));
  if (is_new) known->second = builder_.add_tag({known->first, 0, Purpose::none});
  return known->second;
}

LefLayer::Type Design::layer_type(const std::string& name) const {
  const auto found = library_.layers.find(name);
  return found == library_.layers.end() ? LefLayer::Type::other : found->second.type;
}

CellId Design::add_cell(const std::string& name) {
  const CellId cell = builder_.add_cell(name);
  builder_.define_cell(cell);
  return cell;
}

const ViaCell* Design::via(const std::string& name) {
  if (const auto drawn = vias_.find(name); drawn != vias_.end()) return &drawn->second;
  const auto found = library_.vias.find(name);
  if (found == library_.vias.end()) {
    unknown_["vias"].insert(name);
    return nullptr;
  }
  const auto& [shapes, rule] = found->second;
  ViaCell& via = vias_[name] = {add_cell(name), {}};
  const TagId tag = builder_.add_tag({0, 0, Purpose::via});
  if (rule) {
    draw(via.cell, *rule, tag);
    via.conductors = {rule->layers[0], rule->layers[2]};
  }
  for (const LefShape& shape : shapes) {
    if (shape.kind == LefShape::Kind::via) throw InputError("via '" + name + "' contains a via");
    draw(via.cell, shape, tag);
    if (layer_type(shape.name) == LefLayer::Type::conductor && via.conductors.size() <= 2 &&
        std::find(via.conductors.begin(), via.conductors.end(), shape.name) == via.conductors.end()) {
      via.conductors.push_back(shape.name);
    }
  }
  return &via;
}

const MacroCell* Design::macro(const std::string& name) {
  if (const auto drawn = macros_.find(name); drawn != macros_.end()) return &drawn->second;
  const auto found = library_.macros.find(name);
  if (found == library_.macros.end()) {
    unknown_["macros"].insert(name);
    return nullptr;
  }
  const auto& [origin, size, parts] = found->second;
  const Vector corner = steps(origin) * -1;
  const MacroCell& macro = macros_[name] = {add_cell(name), {on_grid(corner), on_grid(corner + steps(size))}};
  for (const MacroPart& part : parts) {
    const TagId tag = builder_.add_tag({builder_.text(part.name), 0, part.purpose});
    for (const LefShape& shape : part.shapes) draw(macro.cell, shape, tag);
  }
  return &macro;
}

void Design::draw(CellId cell, const LefShape& shape, TagId tag) {
  std::vector<Vector> points;
  for (const Point& p : shape.points) points.push_back(steps(p));
  const Vector step = steps(shape.step);
  const bool is_single = shape.columns == 1 && shape.rows == 1;
  const RepetitionId copies =
      is_single ? 0 : builder_.repetition(Lattice{shape.columns, shape.rows, {step.x, 0}, {0, step.y}});
  if (shape.kind == LefShape::Kind::via) {
    const ViaCell* placed = via(shape.name);
    if (placed != nullptr)
      builder_.add_instance(cell, {placed->cell, points[0], rigid_orientations[0], copies, tag});
  } else if (shape.kind == LefShape::Kind::path) {
    const std::int64_t width = shape.width ? steps(*shape.width) : wire_width(shape.name, "").horizontal;
    builder_.add_shape(cell, {builder_.layer(shape.name),
                              builder_.path(points, {width, width / 2, width / 2}), copies, tag});
  } else if (layer_type(shape.name) != LefLayer::Type::overlap) {  // That layer only outlines the macro.
    builder_.add_shape(cell, {builder_.layer(shape.name), figure(points), copies, tag});
  }
}

void Design::draw(CellId cell, const ViaRule& rule, TagId tag) {
  if (rule.layers[0].empty()) throw InputError("a generated via has no LAYERS");
  const Vector size = steps(rule.cut_size);
  const Vector spacing = steps(rule.cut_spacing);
  const Vector pitch = widened(on_grid(size + spacing));
  const Vector extent = widened(on_grid(Vector{pitch.x * rule.columns, pitch.y * rule.rows} - spacing));
  const Vector corner = steps(rule.origin) - Vector{extent.x / 2, extent.y / 2};
  for (std::size_t side = 0; side < 2; ++side) {
    const Vector enclosure = steps(rule.enclosures[side]);
    const Figure metal = rectangle(corner - enclosure, corner + extent + enclosure);
    builder_.add_shape(cell, {layer(rule.layers[2 * side]), metal.moved(steps(rule.offsets[side])), 0, tag});
  }
  for_each_cut_block(rule.pattern, rule.columns, rule.rows, [&](const CutBlock& block) {
    check_limit(++cut_blocks_, max_cut_blocks, "blocks of cuts in generated vias");
    const Vector first = corner + Vector{pitch.x * block.column, pitch.y * block.row};
    const RepetitionId cuts =
        builder_.repetition(Lattice{block.columns, block.rows, {pitch.x, 0}, {0, pitch.y}});
    builder_.add_shape(cell, {layer(rule.layers[1]), rectangle(first, first + size), cuts, tag});
  });
}

WireWidth Design::wire_width(const std::string& layer, const std::string& rule) {
  const auto found = library_.layers.find(layer);
  if (found == library_.layers.end()) {
    unknown_["layers"].insert(layer);
    return {0, 0};
  }
  const LefLayer& lef = found->second;
  LefWidth width = lef.width;
  if (!rule.empty()) {
    const auto widths = library_.rules.find(rule);
    if (widths == library_.rules.end()) {
      unknown_["non-default rules"].insert(rule);
    } else if (widths->second.contains(layer)) {
      width = {widths->second[layer], 0};
    }
  }
  const auto across = [](const LefWidth& w) { return w.across > 0 ? w.across : w.preferred; };
  const std::int64_t preferred = steps(std::max(width.preferred, lef.min_width.preferred));
  const std::int64_t other = steps(std::max(across(width), across(lef.min_width)));
  if (preferred <= 0) throw InputError("layer '" + layer + "' has a wire, but no WIDTH in the LEF");
  return lef.is_horizontal ? WireWidth{preferred, other} : WireWidth{other, preferred};
}

void Design::place_via(const std::string& name, NewInstance instance) {
  const ViaCell* placed = via(name);
  if (placed == nullptr) return;
  instance.cell = placed->cell;
  builder_.add_instance(top_, instance);
}

Layout Design::finish(const std::string& name) && {
  if (!unknown_.empty()) {
    if (!layers_outside_lef_.empty()) unknown_["layers"].merge(layers_outside_lef_);
    std::string message = "give the LEF files that define these with --lef";
    for (const auto& [kind, names] : unknown_) {
      message += "\n  unknown " + kind + ": " + listed(std::vector(names.begin(), names.end()));
    }
    throw InputError(message);
  }
  // What the DEF spells out itself is right without any LEF, but the wrong LEFs are likely a mistake.
  if (!layers_outside_lef_.empty() && !(library_.layers.empty() && library_.macros.empty())) {
    log_.warn("no LEF defines these layers: " +
              listed(std::vector(layers_outside_lef_.begin(), layers_outside_lef_.end())));
  }
  builder_.name_cell(top_, name);
  return std::move(builder_).finish("DEF", 1 / steps_per_micrometre_, top_);
}

std::optional<Orientation> read_orientation(Tokens& in) {
  constexpr std::array<std::string_view, rigid_orientations.size()> names{"N",  "W",  "S",  "E",
                                                                          "FS", "FW", "FN", "FE"};
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (in.take(names[i])) return rigid_orientations[i];
  }
  return std::nullopt;
}

void skip_to_points(Tokens& in) {
  while (!in.next_is({"(", ";", "-"})) in.word();
}

void skip_option(Tokens& in) {
  while (!in.next_is({"+", ";", "-"})) in.word();
}

}  // namespace mullion::detail::layout
