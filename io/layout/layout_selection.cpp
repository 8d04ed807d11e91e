#include "io/layout/layout_selection.hpp"

#include <algorithm>
#include <array>
#include <mutex>
#include <optional>

#include "engine/clip/clip.hpp"
#include "engine/clip/cut.hpp"
#include "io/layout/density.hpp"
#include "io/layout/gds/hit_writer.hpp"

namespace mullion::detail::layout {
namespace {

/// The fields that the user chose, or else those that this layout can have.
std::vector<ShapeField> chosen_fields(const Finder& finder, const QueryOptions& options) {
  using enum ShapeField;
  std::vector<ShapeField> fields;
  const auto add = [&](ShapeField field) {
    if (std::find(fields.begin(), fields.end(), field) == fields.end()) fields.push_back(field);
  };
  if (options.fields) {
    const auto known = shape_fields().first(std::size_t(segment) + (options.segments ? 1 : 0));
    for (const std::string& name : *options.fields) add(ShapeField(find_field(known, name, "--fields")));
  } else {
    const std::span<const LayerText> layers = finder.layers();
    add(layer);
    if (std::any_of(layers.begin(), layers.end(), [](const LayerText& l) { return !l.other_name.empty(); }))
      add(layer_name);
    fields.insert(fields.end(), {cell, path, kind});
    if (options.labels) add(text);
    if (has_nets(finder.layout())) fields.insert(fields.end(), {net, purpose, pin});
  }
  if (options.segments) add(segment);
  return fields;
}

/// Turns the placed shapes of one window into hits.
class HitMaker {
 public:
  HitMaker(const Finder& finder, const QueryOptions& options, std::span<const ShapeField> fields,
           const Box& window, const HitSink& sink)
      : layout_(finder.layout()),
        options_(options),
        fields_(fields),
        window_(window),
        sink_(sink),
        known_(finder.properties()) {}

  /// Returns false once the sink has had enough.
  bool offer(const PlacedShape& shape) {
    place(layout_, shape, ring_);
    if (shape.shape.kind == ShapeKind::label) {
      const std::array<ShapeNode, 1> point{{{NodeType::point, 1}}};
      return !ring_matches(ring_, window_, options_.match) || emit(shape, {point, ring_}, {});
    }
    ring_.push_back(ring_.front());
    if (!options_.segments) {
      const std::array<ShapeNode, 2> polygon{
          {{NodeType::polygon, 1}, {NodeType::ring, std::uint32_t(ring_.size())}}};
      return emit(shape, {polygon, ring_}, {});
    }
    const std::array<ShapeNode, 1> line{{{NodeType::line, 2}}};
    for (std::size_t i = 0; i + 1 < ring_.size(); ++i) {
      if (!matches(Segment{ring_[i], ring_[i + 1]}, window_, options_.match)) continue;
      if (!emit(shape, {line, std::span(ring_).subspan(i, 2)}, std::int64_t(i))) return false;
    }
    return true;
  }

 private:
  bool emit(const PlacedShape& shape, ShapeView geometry, const Value& segment) {
    if (options_.clip) {
      clip(geometry, window_, clipped_);
      if (clipped_.nodes.empty()) return true;
      geometry = clipped_.view();
    }
    points_.resize(geometry.points.size());
    std::transform(geometry.points.begin(), geometry.points.end(), points_.begin(),
                   [&](const Point& p) { return layout_.unit().to_micrometres(p); });
    properties_.clear();
    for (std::uint32_t i = 0; i < fields_.size(); ++i) {
      const Value value = fields_[i] == ShapeField::segment ? segment : known_.value(fields_[i], shape);
      if (value != Value()) properties_.push_back({i, value});
    }
    return sink_({{}, properties_, {geometry.nodes, points_}});
  }

  const Layout& layout_;
  const QueryOptions& options_;
  std::span<const ShapeField> fields_;
  Box window_;
  const HitSink& sink_;
  ShapeProperties known_;
  Ring ring_;
  Shape clipped_;
  std::vector<Point> points_;
  std::vector<Property> properties_;
};

/// A shape that only touches the window may have segments within it, or on its edge.
QueryOptions options_for_whole_shapes(QueryOptions options) {
  if (options.segments) options.match = Match::touches;
  return options;
}

class LayoutSelection : public Selection {
 public:
  LayoutSelection(IndexSupply supply, const QueryOptions& options, Reporter& reporter)
      : supply_(std::move(supply)),
        options_(options),
        reporter_(reporter),
        finder_(supply_(options.expected_windows), options_for_whole_shapes(options)),
        chosen_(chosen_fields(finder_, options)) {
    for (const ShapeField field : chosen_) fields_.push_back(shape_fields()[std::size_t(field)]);
    if (finder_.lacks_net()) reporter.warn("--net " + options.net + ": the design has no such net");
  }

  [[nodiscard]] const Finder& finder() const { return finder_; }

  [[nodiscard]] std::span<const Field> fields() const override { return fields_; }

  [[nodiscard]] Box extent() const override { return in_micrometres(finder_.layout(), finder_.bounds()); }

  [[nodiscard]] std::uint64_t count(const Box& window) const override {
    if (finder_.keeps_all() && !options_.segments && !options_.clip)
      return finder_.query().count(in_steps(window));
    std::uint64_t hits = 0;
    visit(window, {}, [&](const Hit& /*hit*/) { return ++hits > 0; });
    return hits;
  }

  void visit(const Box& window, const HitSink& sink) const override { visit(window, chosen_, sink); }

  [[nodiscard]] std::vector<LayerShare> density(const Box& window) const override {
    const Box steps = in_steps(window);
    if (!has_interior(steps)) throw UsageError("--density needs windows that have an area");
    const std::vector<double> areas = covered_areas(finder_for_tiles(), steps);
    // A layer that the user names is listed though it is empty, since that is what a fill check looks for.
    std::vector<bool> listed = finder_.query().criteria().layers;
    if (options_.layers.empty()) {
      listed.assign(listed.size(), false);
      for (const LayerSummary& layer : finder_.layer_summaries()) {
        if (layer.layer < listed.size()) listed[layer.layer] = layer.totals.shapes > 0;
      }
    }
    std::vector<LayerShare> shares;
    for (std::size_t id = 0; id < areas.size(); ++id) {
      if (listed[id]) shares.push_back({finder_.layers()[id].key, std::min(1.0, areas[id] / area(steps))});
    }
    return shares;
  }

  std::uint64_t write_gds(std::span<const Box> windows, std::uint64_t limit,
                          const ByteSink& out) const override {
    if (options_.segments) throw UsageError("--segments can't be written as GDSII");
    std::call_once(numbering_once_, [&] { warn_of_gds_numbering(finder_, reporter_); });
    return write_hits_as_gds(finder_, {windows, limit, options_.clip}, out);
  }

 private:
  [[nodiscard]] Box in_steps(const Box& window) const { return finder_.layout().unit().to_steps(window); }

  void visit(const Box& window, std::span<const ShapeField> fields, const HitSink& sink) const {
    const Box steps = in_steps(window);
    HitMaker maker(finder_, options_, fields, steps, sink);
    finder_.visit(steps, [&](const PlacedShape& shape) { return maker.offer(shape); });
  }

  /// One window may take many tiles, each of which needs all that reaches into it.
  const Finder& finder_for_tiles() const {
    std::call_once(tiles_once_, [&] {
      QueryOptions options = options_;
      options.match = Match::overlaps;
      options.labels = false;
      tiles_.emplace(supply_(any_number_of_windows), options);
    });
    return *tiles_;
  }

  IndexSupply supply_;
  QueryOptions options_;
  Reporter& reporter_;
  Finder finder_;
  std::vector<ShapeField> chosen_;
  std::vector<Field> fields_;
  mutable std::once_flag numbering_once_;
  mutable std::once_flag tiles_once_;
  mutable std::optional<Finder> tiles_;
};

}  // namespace

std::unique_ptr<Selection> select_from_layout(IndexSupply supply, const QueryOptions& options,
                                              Reporter& reporter) {
  return std::make_unique<LayoutSelection>(std::move(supply), options, reporter);
}

const Finder& finder_of(const Selection& selection) {
  return dynamic_cast<const LayoutSelection&>(selection).finder();
}

Box in_micrometres(const Layout& layout, const GridBox& bounds) {
  return is_empty(bounds) ? empty_box : layout.unit().to_micrometres(to_box(bounds));
}

}  // namespace mullion::detail::layout
