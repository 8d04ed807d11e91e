#include "engine/layout/index.hpp"

#include <algorithm>
#include <numeric>
#include <string>
#include <vector>

#include "engine/index/shape_index.hpp"
#include "engine/layout/limits.hpp"
#include "engine/parallel/tasks.hpp"

namespace mullion::detail::layout {
namespace {

constexpr std::uint64_t max_entries_without_tree = 96;
constexpr std::uint64_t searches_that_pay_for_a_tree = 32;
constexpr std::uint64_t max_spread_lattice = 32;

/// A limit, like those of limits.hpp, on how many shapes' bounds lie over a point of a cell on average.
constexpr std::uint64_t max_stacking = 1 << 22;

double grid_points_in(const GridBox& box) {
  return (1.0 + box.max.x - box.min.x) * (1.0 + box.max.y - box.min.y);
}

/// a + b * c, or UINT64_MAX if that is less.
std::uint64_t saturated(std::uint64_t a, std::uint64_t b, std::uint64_t c) {
  const auto exact = static_cast<unsigned __int128>(b) * c + a;
  return exact > UINT64_MAX ? UINT64_MAX : static_cast<std::uint64_t>(exact);
}

RepetitionSummary summarize(const Layout& layout, RepetitionId id) {
  const Repetition& repetition = layout.repetitions()[id];
  const std::uint64_t copies = std::uint64_t{repetition.columns} * repetition.rows;
  if (repetition.offsets == 0) {
    return {swept(spanned({0, 0}, layout.offset(id, repetition.columns - 1)),
                  spanned({0, 0}, layout.offset(id, copies - repetition.columns))),
            copies,
            {}};
  }
  GridBox span = no_bounds;
  for (const GridPoint& offset : layout.point_lists()[repetition.offsets])
    span = united(span, {offset, offset});
  return {widened(span), copies, {}};
}

class IndexBuilder {
 public:
  explicit IndexBuilder(const Layout& layout)
      : layout_(layout),
        cells_(layout.cells().size()),
        covered_(cells_.size()),
        slots_(layout.layer_count(), no_slot) {
    for (RepetitionId id = 0; id < layout.repetitions().size(); ++id)
      repetitions_.push_back(summarize(layout, id));
    spread_repetitions();
    for (cell_ = 0; cell_ < cells_.size(); ++cell_) add_cell();
  }

  IndexArrays finish(std::uint64_t windows) && {
    // A top cell is searched once for a window, and another at most once for each placement.
    std::vector<std::uint64_t> placements(cells_.size());
    std::vector<CellId> top_cells;
    std::vector<Group*> searched;
    for (auto id = static_cast<CellId>(cells_.size()); id-- > 0;) {
      if (placements[id] == 0) top_cells.push_back(id);
      placements[id] = std::max<std::uint64_t>(placements[id], 1);
      for (const Instance& instance : layout_.instances(id)) {
        std::uint64_t& below = placements[instance.cell];
        below = saturated(below, placements[id], repetitions_[instance.repetition].copies);
      }
      if (saturated(0, placements[id], windows) < searches_that_pay_for_a_tree) continue;
      CellSummary& cell = cells_[id];
      searched.insert(searched.end(), {&cell.rectangles, &cell.other_shapes, &cell.instances, &cell.labels});
    }
    std::reverse(top_cells.begin(), top_cells.end());
    for (RepetitionSummary& repetition : repetitions_) searched.push_back(&repetition.offsets);
    std::erase_if(searched, [](const Group* group) { return group->size <= max_entries_without_tree; });

    Blob trees = build_trees(searched);
    return {Blob(std::move(cells_)),    Blob(std::move(layers_)),  Blob(std::move(repetitions_)),
            Blob(std::move(top_cells)), Blob(std::move(entries_)), std::move(trees)};
  }

 private:
  static constexpr std::size_t no_slot = SIZE_MAX;

  /// Chooses the repetitions whose copies get entries of their own: small lattices and all lists, but for
  /// the longest where they are used so often that the index would outgrow the layout.
  void spread_repetitions() {
    std::vector<std::uint64_t> uses(repetitions_.size());
    std::uint64_t items = 0;
    for (CellId id = 0; id < cells_.size(); ++id) {
      for (const CellShape& shape : layout_.shapes(id)) ++checked_at(std::span(uses), shape.repetition);
      for (const Instance& instance : layout_.instances(id))
        ++checked_at(std::span(uses), instance.repetition);
      items += layout_.shapes(id).size() + layout_.instances(id).size();
    }
    std::vector<RepetitionId> order(repetitions_.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](RepetitionId a, RepetitionId b) {
      return repetitions_[a].copies < repetitions_[b].copies;
    });

    const std::uint64_t budget = (1 << 21) + 4 * (items + layout_.point_lists().items());
    std::uint64_t spread_entries = 0;
    spread_.resize(repetitions_.size());
    for (const RepetitionId id : order) {
      const Repetition& repetition = layout_.repetitions()[id];
      const bool is_list = repetition.offsets != 0;
      // The pieces of one array are small already, and a few bytes can make very many.
      const bool is_piece = repetition.first_column != 0 || repetition.first_row != 0;
      const std::uint64_t copies = repetitions_[id].copies;
      const std::uint64_t entries = saturated(spread_entries, uses[id], copies);
      spread_[id] = (is_list || (copies <= max_spread_lattice && !is_piece)) && entries <= budget;
      if (spread_[id]) {
        spread_entries = entries;
        items -= uses[id];
      } else if (is_list) {
        repetitions_[id].offsets = group([&] { add_entries({{0, 0}, {0, 0}}, 0, id, true); });
      }
    }
    entries_.reserve(entries_.size() + spread_entries + items);
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError("cell '" + std::string(layout_.cell_name(cell_)) + "' " + cause);
  }

  [[nodiscard]] GridBox checked(const WideBox& box) const {
    if (!fits_grid(box)) refuse("has coordinates that don't fit in 32 bits once they are placed");
    return narrowed(box);
  }

  [[nodiscard]] double copies_of(RepetitionId id) const {
    return static_cast<double>(repetitions_[id].copies);
  }

  template <class Add>
  Group group(const Add& add) {
    const std::size_t first = entries_.size();
    add();
    return {first, entries_.size() - first};
  }

  void add_entries(const WideBox& box, std::uint32_t item, RepetitionId id, bool spread) {
    if (id == 0) return entries_.push_back({narrowed(box), item, 0});
    if (!spread)
      return entries_.push_back({narrowed(swept(box, repetitions_[id].span)), item, Entry::all_copies});
    for (std::uint32_t copy = 0; copy < repetitions_[id].copies; ++copy) {
      entries_.push_back({narrowed(box + layout_.offset(id, copy)), item, copy});
    }
  }

  /// Adds the copies of something to the present cell's totals.
  void tally(std::uint64_t layer, const Totals& each, const WideBox& box, RepetitionId id) {
    std::size_t& slot = checked_at(std::span(slots_), layer);
    if (slot == no_slot) {
      slot = layers_.size();
      layers_.push_back({layer, {}, no_bounds});
    }
    LayerSummary& sum = layers_[slot];
    const RepetitionSummary& repetition = repetitions_[id];
    sum.totals = {saturated(sum.totals.shapes, each.shapes, repetition.copies),
                  saturated(sum.totals.labels, each.labels, repetition.copies)};
    sum.bounds = united(sum.bounds, checked(swept(box, repetition.span)));
  }

  template <class Belongs>
  Group group_of_shapes(const Belongs& belongs) {
    const std::span<const CellShape> shapes = layout_.shapes(cell_);
    return group([&] {
      for (std::uint32_t item = 0; item < shapes.size(); ++item) {
        const CellShape& shape = shapes[item];
        if (belongs(shape))
          add_entries(widened(shape.box), item, shape.repetition, spread_[shape.repetition]);
      }
    });
  }

  void add_instances(CellSummary& cell) {
    const std::span<const Instance> instances = layout_.instances(cell_);
    for (const Instance& instance : instances)
      instance_layer_pairs_ += checked_at(std::span(cells_).first(cell_), instance.cell).layers;
    check_pairs("an instance", instance_layer_pairs_,
                max_instance_layer_pairs(layout_.arrays().instances.view().as<Instance>().size()));
    for (std::uint32_t item = 0; item < instances.size(); ++item) {
      const Instance& instance = instances[item];
      const CellSummary& child = cells_[instance.cell];
      if (child.layers == 0) continue;
      const Transform transform = layout_.transform(instance, {0, 0});
      cell.height = std::max<std::uint16_t>(cell.height, child.height + 1);
      if (!transform.rigid || child.rounded != 0) cell.rounded = 1;
      for (std::uint64_t i = child.first_layer; i < child.first_layer + child.layers; ++i) {
        const LayerSummary below = layers_[i];
        tally(below.layer, below.totals, placed_bounds(transform, below.bounds), instance.repetition);
      }
      const WideBox box = placed_bounds(transform, child.bounds);
      covered_[cell_] += copies_of(instance.repetition) * covered_[instance.cell] /
                         grid_points_in(child.bounds) * grid_points_in(checked(box));
      cell.bounds = united(cell.bounds, checked(swept(box, repetitions_[instance.repetition].span)));
      add_entries(box, item, instance.repetition, spread_[instance.repetition]);
    }
  }

  void add_cell() {
    CellSummary& cell = cells_[cell_];
    cell.first_layer = layers_.size();
    const auto is_label = [](const CellShape& shape) { return shape.kind == ShapeKind::label; };
    const auto is_rectangle = [&](const CellShape& shape) {
      return !is_label(shape) && shape.outline == 0 && spread_[shape.repetition];
    };
    for (const CellShape& shape : layout_.shapes(cell_)) {
      tally(shape.layer, is_label(shape) ? Totals{0, 1} : Totals{1, 0}, widened(shape.box), shape.repetition);
      covered_[cell_] += copies_of(shape.repetition) * grid_points_in(shape.box);
    }
    cell.rectangles = group_of_shapes(is_rectangle);
    cell.other_shapes = group_of_shapes([&](const CellShape& s) { return !is_label(s) && !is_rectangle(s); });
    cell.labels = group_of_shapes(is_label);
    cell.instances = group([&] { add_instances(cell); });

    const std::span<LayerSummary> layers = std::span(layers_).subspan(cell.first_layer);
    std::sort(layers.begin(), layers.end(), [](const auto& a, const auto& b) { return a.layer < b.layer; });
    cell.layers = static_cast<std::uint32_t>(layers.size());
    for (const LayerSummary& layer : layers) {
      slots_[layer.layer] = no_slot;
      cell.bounds = united(cell.bounds, layer.bounds);
      cell.totals = {saturated(cell.totals.shapes, layer.totals.shapes, 1),
                     saturated(cell.totals.labels, layer.totals.labels, 1)};
    }
    check_limits(cell);
  }

  void check_limits(const CellSummary& cell) const {
    if (cell.height > max_hierarchy_depth) {
      refuse("has more than " + std::to_string(max_hierarchy_depth) + " levels of cells below it");
    }
    if (saturated(cell.totals.shapes, cell.totals.labels, 1) > max_expanded_shapes) {
      refuse("has more than 2^62 shapes with its hierarchy expanded");
    }
    if (covered_[cell_] > max_stacking * grid_points_in(cell.bounds))
      refuse("has more than " + std::to_string(max_stacking) + " shapes on top of each other");
    check_pairs("a cell", layers_.size(), max_cell_layer_pairs(cells_.size()));
  }

  void check_pairs(const std::string& what, std::uint64_t pairs, std::uint64_t limit) const {
    if (pairs > limit)
      refuse("brings the pairs of " + what + " and a layer to more than " + std::to_string(limit));
  }

  /// Sets the groups' `tree`.
  [[nodiscard]] Blob build_trees(const std::vector<Group*>& groups) const {
    std::vector<Blob> trees(groups.size());
    for_each_task(groups.size(), [&](std::size_t i) {
      std::vector<Box> boxes(groups[i]->size);
      for (std::size_t k = 0; k < boxes.size(); ++k) boxes[k] = to_box(entries_[groups[i]->first + k].box);
      trees[i] = BoxIndex::build(boxes);
    });
    BlobPlan plan;
    for (std::size_t i = 0; i < groups.size(); ++i)
      groups[i]->tree = plan.add<std::byte>(trees[i].bytes().size());
    BlobBuffer buffer(plan);
    for (std::size_t i = 0; i < groups.size(); ++i) {
      const Blob tree = std::move(trees[i]);
      std::copy(tree.bytes().begin(), tree.bytes().end(), buffer[groups[i]->tree].begin());
    }
    return std::move(buffer).finish();
  }

  const Layout& layout_;
  std::vector<CellSummary> cells_;
  std::vector<double> covered_;  ///< For each cell, the sum of the grid points in its shapes' bounds.
  std::vector<LayerSummary> layers_;
  std::vector<RepetitionSummary> repetitions_;
  std::vector<Entry> entries_;
  std::vector<bool> spread_;        ///< For each repetition.
  CellId cell_ = 0;                 ///< The one being added.
  std::vector<std::size_t> slots_;  ///< For each layer, where in `layers_` that cell's summary is.
  std::uint64_t instance_layer_pairs_ = 0;
};

}  // namespace

IndexArrays build_index(const Layout& layout, std::uint64_t windows) {
  return IndexBuilder(layout).finish(windows);
}

}  // namespace mullion::detail::layout
