#include "io/layout/layout_selection.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <optional>

#include "engine/layout/nearest.hpp"
#include "engine/polygon/prepared_polygon.hpp"
#include "io/layout/density.hpp"
#include "io/layout/gds/hit_writer.hpp"
#include "io/layout/hit_maker.hpp"
#include "io/source/fields.hpp"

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

  [[nodiscard]] std::uint64_t count(const Box& window) const override { return count_in(in_steps(window)); }
  void visit(const Box& window, const HitSink& sink) const override {
    visit_in(in_steps(window), chosen_, sink);
  }

  [[nodiscard]] std::uint64_t count_in_polygon(const PreparedPolygon& window) const override {
    return count_in(in_steps(window));
  }

  void visit_polygon(const PreparedPolygon& window, const HitSink& sink) const override {
    visit_in(in_steps(window), chosen_, sink);
  }

  void visit_nearest(const Point& point, const Nearness& nearness, const NearSink& sink) const override {
    const Finder& finder = variant(touching_, Match::touches, options_.labels, options_.expected_windows);
    const Unit& unit = finder.layout().unit();
    double distance = 0;
    const HitSink with_distance = [&](const Hit& hit) { return sink(hit, distance); };
    HitMaker maker(finder, options_, chosen_, with_distance);
    layout::visit_nearest(
        finder.query(), [&](const Box& box, const ShapeVisitor& visitor) { finder.visit(box, visitor); },
        {unit.to_steps(point), nearness.k, unit.to_steps(nearness.max_distance), options_.segments},
        [&](const PlacedShape& shape, std::size_t segment, double steps) {
          distance = unit.to_micrometres(steps);
          return maker.offer_whole(shape, segment);
        });
  }

  [[nodiscard]] std::vector<LayerShare> density(const Box& window) const override {
    const Box steps = in_steps(window);
    if (!has_interior(steps)) throw UsageError("--density needs windows that have an area");
    return density_in(steps);
  }

  [[nodiscard]] std::vector<LayerShare> density_in_polygon(const PreparedPolygon& window) const override {
    return density_in(in_steps(window));
  }

  std::uint64_t write_gds(std::span<const Box> windows, std::uint64_t limit,
                          const ByteSink& out) const override {
    std::vector<Box> steps;
    for (const Box& window : windows) steps.push_back(in_steps(window));
    return write_hits_as_gds(finder_, steps, gds_request(limit), out);
  }

  std::uint64_t write_gds_in_polygon(const PreparedPolygon& window, std::uint64_t limit,
                                     const ByteSink& out) const override {
    return write_hits_as_gds(finder_, in_steps(window), gds_request(limit), out);
  }

 private:
  [[nodiscard]] Box in_steps(const Box& window) const { return finder_.layout().unit().to_steps(window); }

  [[nodiscard]] PreparedPolygon in_steps(const PreparedPolygon& window) const {
    Shape shape = window.shape();
    for (Point& p : shape.points) p = finder_.layout().unit().to_steps(p);
    return PreparedPolygon(std::move(shape));
  }

  template <class AnyWindow>
  [[nodiscard]] std::uint64_t count_in(const AnyWindow& window) const {
    if (finder_.keeps_all() && !options_.segments && !options_.clip) return finder_.query().count(window);
    std::uint64_t hits = 0;
    visit_in(window, {}, [&](const Hit& /*hit*/) { return ++hits > 0; });
    return hits;
  }

  template <class AnyWindow>
  void visit_in(const AnyWindow& window, std::span<const ShapeField> fields, const HitSink& sink) const {
    HitMaker maker(finder_, options_, fields, sink);
    finder_.visit(window, [&](const PlacedShape& shape) { return maker.offer(shape, window); });
  }

  template <class AnyWindow>
  [[nodiscard]] std::vector<LayerShare> density_in(const AnyWindow& window) const {
    // One window may take many tiles, each of which needs all that reaches into it.
    const std::vector<double> all =
        covered_shares(variant(overlapping_, Match::overlaps, false, any_number_of_windows), window);
    // A layer that the user names is listed though it is empty, since that is what a fill check looks for.
    std::vector<bool> listed = finder_.query().criteria().layers;
    if (options_.layers.empty()) {
      listed.assign(listed.size(), false);
      for (const LayerSummary& layer : finder_.layer_summaries()) {
        if (layer.layer < listed.size()) listed[layer.layer] = layer.totals.shapes > 0;
      }
    }
    std::vector<LayerShare> shares;
    for (std::size_t id = 0; id < all.size(); ++id) {
      if (listed[id]) shares.push_back({finder_.layers()[id].key, all[id]});
    }
    return shares;
  }

  [[nodiscard]] GdsRequest gds_request(std::uint64_t limit) const {
    if (options_.segments) throw UsageError("--segments can't be written as GDSII");
    std::call_once(numbering_once_, [&] { warn_of_gds_numbering(finder_, reporter_); });
    return {limit, options_.clip, [this] {
              if (has_lost_.exchange(true)) return;
              reporter_.warn(
                  "GDSII can't hold clipped shapes that are thinner than a grid step, so some were left out");
            }};
  }

  /// For a question that sets some options itself. It is made when that is first asked.
  struct Variant {
    std::once_flag once;
    std::optional<Finder> finder;
  };

  const Finder& variant(Variant& slot, Match match, bool labels, std::uint64_t windows) const {
    std::call_once(slot.once, [&] {
      QueryOptions options = options_;
      options.match = match;
      options.labels = labels;
      slot.finder.emplace(supply_(windows), options);
    });
    return *slot.finder;
  }

  IndexSupply supply_;
  QueryOptions options_;
  Reporter& reporter_;
  Finder finder_;
  std::vector<ShapeField> chosen_;
  std::vector<Field> fields_;
  mutable std::once_flag numbering_once_;
  mutable std::atomic<bool> has_lost_ = false;
  mutable Variant touching_;
  mutable Variant overlapping_;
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
