#include "io/render/layer_paints.hpp"

#include <algorithm>
#include <array>

#include "engine/clip/cut.hpp"
#include "engine/raster/layout_raster.hpp"

namespace mullion::detail::layout {
namespace {

/// From the bottom of the stack up.
constexpr std::array<std::uint32_t, 8> strong_colours{0x19c37d, 0xff3355, 0x7a3cff, 0x1f6bff,
                                                      0x12d8f0, 0xff3fc8, 0xff8a1f, 0xffe14d};

double width_of(const LayerBulk& bulk) { return bulk.area > 0 ? 2 * bulk.area / bulk.perimeter : 0; }

}  // namespace

std::vector<Paint> layer_paints(const LayoutIndex& index, CellId top) {
  const std::vector<LayerBulk> bulks = layer_bulks(index, top);
  LayerBulk all;
  for (const LayerBulk& bulk : bulks) all = {all.area + bulk.area, all.perimeter + bulk.perimeter};
  const double whole = top == no_cell ? 0 : area(to_box(index.cell(top).bounds));

  std::vector<Paint> paints;
  std::vector<std::size_t> strong;
  for (std::size_t id = 0; id < bulks.size(); ++id) {
    const bool is_sheet = bulks[id].area > 0.25 * whole && width_of(bulks[id]) > 1.3 * width_of(all);
    const Colour colour = mixed(distinct_colour(id), is_sheet ? grey : white, is_sheet ? 0.5 : 0.25);
    paints.push_back(is_sheet ? Paint{colour, 0.015, 0.08} : Paint{colour, 0.35, 0.3});
    if (!is_sheet && bulks[id].area > 0) strong.push_back(id);
  }
  std::ranges::stable_sort(strong,
                           [&](std::size_t a, std::size_t b) { return bulks[a].area > bulks[b].area; });
  strong.resize(std::min(strong.size(), strong_colours.size()));
  std::ranges::sort(strong);
  for (std::size_t i = 0; i < strong.size(); ++i) {
    const std::size_t colour = (2 * i + 1) * strong_colours.size() / (2 * strong.size());
    paints[strong[i]] = {{strong_colours[colour]}, 0.5, 0.7};
  }
  return paints;
}

}  // namespace mullion::detail::layout
