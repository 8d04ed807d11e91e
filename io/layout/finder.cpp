#include "io/layout/finder.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/layout/layer_names.hpp"
#include "io/text/strings.hpp"
#include "io/text/wildcards.hpp"

namespace mullion::detail::layout {
namespace {

Criteria criteria_for(const LayoutIndex& index, const QueryOptions& options) {
  const CellId top = find_top(index, options.top);
  if (top == no_cell && !index.top_cells().empty()) {
    throw UsageError("the layout has several top cells; choose one with --top: " +
                     listed(top_cell_names(index)));
  }
  return {.top = top,
          .layers = pick_layers(index.layout().layers(), options.layers),
          .labels = options.labels,
          .depth = options.depth.value_or(UINT32_MAX),
          .match = options.match};
}

}  // namespace

CellId find_top(const LayoutIndex& index, const std::string& name) {
  const Layout& layout = index.layout();
  if (name.empty()) {
    return layout.header().top != no_cell || index.top_cells().size() != 1 ? layout.header().top
                                                                           : index.top_cells()[0];
  }
  // Parents come last, and a design wins over a via of its name.
  for (auto cell = static_cast<CellId>(layout.cells().size()); cell-- > 0;) {
    if (layout.cell_name(cell) == name) return cell;
  }
  throw UsageError(
      fmt::format("--top {}: no such cell; the top cells are: {}", name, listed(top_cell_names(index))));
}

std::vector<std::string> top_cell_names(const LayoutIndex& index) {
  std::vector<std::string> names;
  for (const CellId cell : index.top_cells()) names.emplace_back(index.layout().cell_name(cell));
  std::sort(names.begin(), names.end());
  return names;
}

Finder::Finder(std::shared_ptr<const LayoutIndex> index, const QueryOptions& options)
    : index_(std::move(index)),
      query_(*index_, criteria_for(*index_, options)),
      net_(options.net),
      where_(options.where, shape_fields().first(std::size_t(ShapeField::segment))) {
  if (!net_.empty() && !has_nets(layout())) throw UsageError("--net: only a DEF has nets");
  std::erase(net_, '\\');  // A name may be copied from the DEF as it stands.
  for (const Layer& layer : layout().layers()) {
    layers_.push_back({layer_key(layer), layer.key == LayerKey::numbers ? layer.name : ""});
  }
}

std::vector<LayerSummary> Finder::layer_summaries() const {
  std::vector<LayerSummary> picked;
  if (query_.criteria().top == no_cell) return picked;
  for (const LayerSummary& layer : index_->layers(index_->cell(query_.criteria().top))) {
    if (query_.wants(layer.layer)) picked.push_back(layer);
  }
  return picked;
}

GridBox Finder::bounds() const {
  GridBox all = no_bounds;
  for (const LayerSummary& layer : layer_summaries()) all = united(all, layer.bounds);
  return all;
}

bool Finder::is_wanted_net(TextId net) const {
  return net != 0 && matches_wildcards(layout().text(net), net_);
}

bool Finder::lacks_net() const {
  const std::span<const Tag> tags = layout().tags();
  return !net_.empty() &&
         std::none_of(tags.begin(), tags.end(), [&](const Tag& tag) { return is_wanted_net(tag.net); });
}

bool Finder::keeps(const PlacedShape& shape, ShapeProperties& known) const {
  return (net_.empty() || is_wanted_net(placed_tag(layout(), shape).net)) &&
         where_.keeps([&](std::uint32_t field) { return known.value(ShapeField(field), shape); });
}

}  // namespace mullion::detail::layout
