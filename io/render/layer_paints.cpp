#include "io/render/layer_paints.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/geometry/ring.hpp"
#include "engine/raster/layer_bulks.hpp"

namespace mullion::detail::layout {
namespace {

/// From the bottom of the stack up. Neighbours mix to a clear colour, where opposites would give grey.
constexpr std::array<std::uint32_t, 8> pattern_colours{0x2fae5a, 0x00a89c, 0x00a0e0, 0x3a3ae8,
                                                       0x1f66ff, 0xa32cff, 0xff3366, 0xffc933};

/// Which of them a stack of so many layers takes.
constexpr std::array<std::string_view, 9> choices{"",      "6",      "46",      "457",     "2457",
                                                  "24567", "134567", "1234567", "01234567"};

enum class Use {
  pattern,  ///< Wires and devices.
  detail,   ///< Cuts and pins, and what there is little of.
  veil      ///< Broad sheets, and markers above the last wires.
};

double width_of(const LayerBulk& bulk) { return bulk.area > 0 ? 2 * bulk.area / bulk.perimeter : 0; }

bool is_all_squares(const LayerBulk& bulk) {
  return bulk.perimeter * bulk.perimeter < 17 * bulk.area * bulk.shapes && bulk.slenderness < 15;
}

/// A process that draws on datatype 0 keeps the others for pins and markers.
bool is_next(const std::vector<Layer>& layers, std::size_t below, std::size_t id) {
  if (layers[id].key != LayerKey::numbers) return id == below + 1;
  return layers[id].number == layers[below].number + 1 &&
         (layers[id].datatype == 0) == (layers[below].datatype == 0);
}

/// Wires are known by their length, or by coming next after a layer of cuts.
std::vector<Use> uses_of(const std::vector<Layer>& layers, const std::vector<LayerBulk>& bulks,
                         double whole) {
  LayerBulk all;
  for (const LayerBulk& bulk : bulks) all = {all.area + bulk.area, all.perimeter + bulk.perimeter};
  std::vector<Use> uses(bulks.size(), Use::detail);
  std::size_t last_wires = bulks.size();
  std::size_t last_cut = bulks.size();
  for (std::size_t id = 0; id < bulks.size(); ++id) {
    if (is_all_squares(bulks[id]) && bulks[id].shapes > 1) last_cut = id;
    if (bulks[id].area == 0 || last_cut == id) continue;
    const bool follows_cut = last_cut < id && is_next(layers, last_cut, id);
    const bool is_sheet = bulks[id].area > 0.35 * whole && width_of(bulks[id]) > 1.3 * width_of(all);
    if (follows_cut || (!is_sheet && bulks[id].slenderness > 100)) {
      last_wires = id;
    } else if (is_sheet) {
      uses[id] = Use::veil;
    }
  }

  // Of the datatypes of one layer number, the one with most area is the drawing.
  std::vector<std::size_t> candidates;
  for (std::size_t id = 0; id < bulks.size(); ++id) {
    if (id > last_wires && bulks[id].area > 0.02 * whole) uses[id] = Use::veil;
    if (id > last_wires || uses[id] == Use::veil || bulks[id].area == 0 || is_all_squares(bulks[id]))
      continue;
    const bool is_sibling = !candidates.empty() && layers[id].key == LayerKey::numbers &&
                            layers[id].number == layers[candidates.back()].number;
    if (!is_sibling) candidates.push_back(id);
    if (bulks[id].area > bulks[candidates.back()].area) candidates.back() = id;
  }
  std::ranges::stable_sort(candidates, [&](auto a, auto b) { return bulks[a].area > bulks[b].area; });
  candidates.resize(std::min(candidates.size(), pattern_colours.size()));
  for (const std::size_t id : candidates) uses[id] = Use::pattern;
  return uses;
}

}  // namespace

std::vector<LayerPaint> layer_paints(const LayoutQuery& query) {
  const CellId top = query.criteria().top;
  const std::vector<LayerBulk> bulks = layer_bulks(query.index(), top);
  const double whole = std::max(1., top == no_cell ? 0 : area(to_box(query.index().cell(top).bounds)));
  const std::vector<Use> uses = uses_of(query.index().layout().layers(), bulks, whole);

  double depth = 0;  // How many of the chosen layers lie over a point, on average.
  for (std::size_t id = 0; id < bulks.size(); ++id) {
    if (query.wants(id)) depth += std::min(1., bulks[id].area / whole);
  }
  const auto faded = [&](double alone, double crowded) {
    return alone * std::pow(crowded / alone, std::clamp((depth - 1) / 3, 0., 1.));
  };

  const std::string_view colours = choices[std::ranges::count(uses, Use::pattern)];
  std::size_t rank = 0;
  std::vector<LayerPaint> paints;
  for (std::size_t id = 0; id < bulks.size(); ++id) {
    const double share = std::max(1., bulks[id].area) / whole;
    Paint paint{mixed(distinct_colour(id), grey, 0.4), faded(0.25, 0.008), faded(0.8, 0.02)};
    if (uses[id] == Use::pattern) {
      const double height = static_cast<double>(rank + 1) / static_cast<double>(colours.size());
      const double fill = std::min({0.05 + 0.8 * height * height, 0.72, 0.25 / share});
      paint = {
          {pattern_colours[colours[rank++] - '0']}, faded(0.55, fill), faded(0.8, 0.9 * height * height)};
    } else if (uses[id] == Use::detail) {
      const double fill = std::min(0.45, 0.004 / share);
      paint = {mixed(distinct_colour(id), white, 0.3), faded(0.7, fill), faded(0.7, fill)};
    }
    paints.push_back({paint, width_of(bulks[id])});
  }
  return paints;
}

Paint LayerPaint::at(double pixels_per_step) const {
  if (width == 0) return paint;
  const double pixels = width * pixels_per_step;
  const double room = std::clamp((pixels - 2) / 20, 0., 1.);
  return {paint.colour, std::min(1., paint.fill * std::lerp(1.6, 1., std::min(pixels / 3, 1.))),
          std::max(paint.line, std::min(0.7, 0.2 + 4 * paint.fill) * room)};
}

}  // namespace mullion::detail::layout
