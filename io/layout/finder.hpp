// The placed shapes that a user's options pick: the engine's query, narrowed by --net and --where.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/layout/query.hpp"
#include "io/layout/properties.hpp"
#include "io/source/filter.hpp"
#include "io/source/options.hpp"

namespace mullion::detail::layout {

/// Only DEF has nets and purposes.
inline bool has_nets(const Layout& layout) { return layout.text(layout.header().format) == "DEF"; }

/// The cell of that name, or without one the only top cell. `no_cell` if there are several or none.
CellId find_top(const LayoutIndex& index, const std::string& name);

std::vector<std::string> top_cell_names(const LayoutIndex& index);

/// Windows are in grid steps.
class Finder {
 public:
  /// Throws UsageError for an unknown cell, layer or field, and for several top cells with none chosen.
  Finder(std::shared_ptr<const LayoutIndex> index, const QueryOptions& options);

  [[nodiscard]] const LayoutIndex& index() const { return *index_; }
  [[nodiscard]] const Layout& layout() const { return index_->layout(); }
  [[nodiscard]] const LayoutQuery& query() const { return query_; }
  [[nodiscard]] std::span<const LayerText> layers() const { return layers_; }
  [[nodiscard]] ShapeProperties properties() const { return {layout(), query_.criteria().top, layers_}; }

  /// What the top cell holds on the picked layers, whatever the other options.
  [[nodiscard]] std::vector<LayerSummary> layer_summaries() const;
  [[nodiscard]] GridBox bounds() const;

  /// Whether `query()` finds exactly what is picked.
  [[nodiscard]] bool keeps_all() const { return net_.empty() && where_.keeps_all(); }

  /// Whether `--net` is given, and names no net of the design.
  [[nodiscard]] bool lacks_net() const;

  /// The window is a Box or a PreparedPolygon.
  template <class AnyWindow>
  void visit(const AnyWindow& window, const ShapeVisitor& visitor) const {
    if (keeps_all()) return query_.visit(window, visitor);
    ShapeProperties known = properties();
    query_.visit(window, [&](const PlacedShape& shape) { return !keeps(shape, known) || visitor(shape); });
  }

 private:
  [[nodiscard]] bool is_wanted_net(TextId net) const;
  bool keeps(const PlacedShape& shape, ShapeProperties& known) const;

  std::shared_ptr<const LayoutIndex> index_;
  LayoutQuery query_;
  std::vector<LayerText> layers_;
  std::string net_;
  Filter where_;
};

}  // namespace mullion::detail::layout
