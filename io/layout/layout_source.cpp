#include "io/layout/layout_source.hpp"

#include <tbb/task_arena.h>

#include <algorithm>
#include <mutex>
#include <optional>

#include "engine/geometry/ring.hpp"
#include "io/layout/finder.hpp"
#include "io/layout/layer_map.hpp"
#include "io/layout/layer_names.hpp"
#include "io/layout/layout_selection.hpp"
#include "io/layout/properties.hpp"
#include "io/layout/read_layout.hpp"
#include "io/layout/sections.hpp"

namespace mullion::detail {
namespace layout {
namespace {

/// The stored totals know nothing of depths, nets and filters, so those take a look at every shape.
std::vector<LayerSummary> summaries_by_visiting(const Finder& finder) {
  std::vector<LayerSummary> layers(finder.layout().layer_count(), {0, {}, no_bounds});
  Ring ring;
  finder.visit(to_box(finder.bounds()), [&](const PlacedShape& hit) {
    place(finder.layout(), hit, ring);
    const Box box = bounds(ring);
    LayerSummary& layer = checked_at(std::span(layers), hit.shape.layer);
    layer.layer = hit.shape.layer;
    layer.bounds = united(layer.bounds, narrowed(WideBox{rounded(box.min), rounded(box.max)}));
    ++(hit.shape.kind == ShapeKind::label ? layer.totals.labels : layer.totals.shapes);
    return true;
  });
  std::erase_if(layers, [](const LayerSummary& layer) { return is_empty(layer.bounds); });
  return layers;
}

class LayoutSource : public Source {
 public:
  LayoutSource(std::string path, const Layout& layout, const std::optional<IndexArrays>& saved,
               const OpenOptions& options, Reporter& reporter)
      : path_(std::move(path)),
        layout_(options.layer_map.empty() ? layout : with_layer_map(layout, options.layer_map, reporter)),
        reporter_(reporter) {
    if (!saved) return;
    index_ = std::make_shared<LayoutIndex>(layout_, *saved);
    indexed_for_ = any_number_of_windows;
  }

  [[nodiscard]] SourceKind kind() const override { return SourceKind::layout; }

  [[nodiscard]] SourceInfo info(const QueryOptions& options) const override {
    const std::shared_ptr<const LayoutIndex> summary = index(0);
    SourceInfo info;
    info.format = layout_.text(layout_.header().format);
    info.unit = layout_.unit().micrometres();
    info.cells = layout_.cells().size();
    info.top_cells = top_cell_names(*summary);
    const CellId top = find_top(*summary, options.top);
    if (top == no_cell) return info;

    info.top = layout_.cell_name(top);
    QueryOptions with_labels = options;
    with_labels.labels = true;
    const Finder finder(summary, with_labels);
    const bool is_stored = finder.keeps_all() && !options.depth;
    for (const auto& [id, totals, bounds] :
         is_stored ? finder.layer_summaries() : summaries_by_visiting(finder)) {
      LayerInfo& layer = info.layers.emplace_back();
      layer.name = checked_at(finder.layers(), id).key;
      layer.layer_name = finder.layers()[id].other_name;
      layer.count = totals.shapes;
      layer.labels = totals.labels;
      layer.extent = in_micrometres(layout_, bounds);
      info.extent = united(info.extent, layer.extent);
    }
    return info;
  }

  [[nodiscard]] std::vector<Field> fields(const std::vector<std::string>& /*layers*/) const override {
    const std::span<const Field> own = shape_fields().first(std::size_t(ShapeField::segment));
    return {own.begin(), own.end()};
  }

  [[nodiscard]] std::unique_ptr<Selection> select(const QueryOptions& options) const override {
    return select_from_layout([this](std::uint64_t windows) { return index(windows); }, options, reporter_);
  }

  void save(const QueryOptions& options, SavedWriter& out) const override {
    if (!options.where.empty() || !options.net.empty() || options.depth) {
      throw UsageError(
          "a saved layout keeps its hierarchy whole: give --where, --net and --depth to the query");
    }
    if (options.fields || options.segments)
      reporter_.warn("--fields and --segments have no effect on a saved layout; give them to the query");
    const std::shared_ptr<const LayoutIndex> whole =
        index(options.layers.empty() ? any_number_of_windows : 0);
    const CellId top = Finder(whole, options).query().criteria().top;
    const Layout saved = layout_.with_top(top);
    if (options.layers.empty()) return add_sections({saved, whole->arrays()}, out);
    add_sections(LayoutIndex(saved.with_shapes_on(pick_layers(saved.layers(), options.layers))), out);
  }

  void verify() const override { verify_index(*index(any_number_of_windows)); }

 private:
  /// Built when it is first needed, since only then is it known how much of it will pay.
  std::shared_ptr<const LayoutIndex> index(std::uint64_t windows) const {
    const std::lock_guard lock(mutex_);
    if (index_ && indexed_for_ >= windows) return index_;
    try {
      layout_.verify();  // It may come from a damaged file.
      // While it holds the lock, this thread mustn't pick up another task that wants it.
      tbb::this_task_arena::isolate([&] { index_ = std::make_shared<LayoutIndex>(layout_, windows); });
    } catch (const DamagedData&) {
      throw;
    } catch (const InputError& error) {
      throw InputError(path_ + ": " + error.what());
    }
    indexed_for_ = windows;
    return index_;
  }

  std::string path_;
  Layout layout_;
  Reporter& reporter_;
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const LayoutIndex> index_;
  mutable std::uint64_t indexed_for_ = 0;
};

void refuse_encoding(const OpenOptions& options) {
  if (!options.encoding.empty()) throw UsageError("--encoding applies to maps, and this source is a layout");
}

}  // namespace
}  // namespace layout

std::unique_ptr<Source> open_layout(const std::string& path, const Blob& content, std::size_t stored_size,
                                    Format format, const OpenOptions& options, Reporter& reporter) {
  layout::refuse_encoding(options);
  return std::make_unique<layout::LayoutSource>(
      path, layout::read_layout(path, content, stored_size, format, options.lef_files, reporter),
      std::nullopt, options, reporter);
}

std::unique_ptr<Source> open_saved_layout(const SavedFile& file, const OpenOptions& options,
                                          Reporter& reporter) {
  layout::refuse_encoding(options);
  if (!options.lef_files.empty())
    throw UsageError("--lef goes with a DEF, and " + file.path() + " is a saved index");
  const auto index = file.has_current_trees() ? std::optional(layout::saved_index(file)) : std::nullopt;
  return std::make_unique<layout::LayoutSource>(file.path(), layout::saved_layout(file), index, options,
                                                reporter);
}

}  // namespace mullion::detail
