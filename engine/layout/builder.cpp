#include "engine/layout/builder.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "engine/layout/limits.hpp"

namespace mullion::detail::layout {
namespace {

/// The position that the next of `count` items will get.
std::uint32_t next_position(std::size_t count, const char* what) {
  check_limit(count + 1, UINT32_MAX, what);
  return static_cast<std::uint32_t>(count);
}

bool is_rectangle(std::span<const Vector> v) {
  return v.size() == 4 && ((v[0].x == v[1].x && v[1].y == v[2].y && v[2].x == v[3].x && v[3].y == v[0].y) ||
                           (v[0].y == v[1].y && v[1].x == v[2].x && v[2].y == v[3].y && v[3].x == v[0].x));
}

bool is_clockwise(std::span<const Vector> vertices) {
  __int128 twice_area = 0;
  Vector last = vertices.back();
  for (const Vector& v : vertices) {
    twice_area += __int128{last.x} * v.y - __int128{last.y} * v.x;
    last = v;
  }
  return twice_area < 0;
}

/// Moves `items` to the end of `all`, which will hold `total` in the end.
template <class T>
void move_into(std::vector<T>& all, std::vector<T> items, std::size_t total) {
  // A flat design has nearly everything in its top cell, which comes last; that one is not copied.
  if (all.size() + items.size() == total && items.capacity() >= total) {
    items.insert(items.begin(), all.begin(), all.end());
    all = std::move(items);
  } else {
    all.reserve(total);
    all.insert(all.end(), items.begin(), items.end());
  }
}

}  // namespace

void check_limit(std::uint64_t count, std::uint64_t limit, const char* what) {
  if (count > limit) throw InputError("more than " + std::to_string(limit) + " " + what);
}

GridPoint on_grid(const Vector& point) {
  if (!fits_grid(point)) throw InputError("a coordinate doesn't fit in 32 bits");
  return narrowed(point);
}

template <class T>
std::uint32_t LayoutBuilder::DistinctLists<T>::position(std::span<const T> list) {
  const std::size_t hash =
      std::hash<std::string_view>()({reinterpret_cast<const char*>(list.data()), list.size_bytes()});
  for (auto [same, end] = by_hash.equal_range(hash); same != end; ++same) {
    const std::span<const T> known = lists[same->second];
    if (std::equal(list.begin(), list.end(), known.begin(), known.end())) return same->second;
  }
  const std::uint32_t added = next_position(lists.size(), "different outlines or names");
  lists.add(list);
  by_hash.emplace(hash, added);
  return added;
}

LayoutBuilder::LayoutBuilder() : orientations_(rigid_orientations.begin(), rigid_orientations.end()) {
  texts_.position({});
  point_lists_.position({});
  repetitions_.push_back({1, 1, {0, 0}, {0, 0}, 0, 0, 0});
  tags_.push_back({0, 0, Purpose::none});
}

CellId LayoutBuilder::add_cell(std::string_view name) {
  const CellId cell = next_position(cells_.size(), "cells");
  cells_.push_back({text(name)});
  return cell;
}

bool LayoutBuilder::define_cell(CellId cell) { return !std::exchange(cells_[cell].defined, true); }

CellId LayoutBuilder::cell_named(std::string_view name) {
  const auto [known, is_new] = cells_by_name_.try_emplace(text(name));
  if (is_new) known->second = add_cell(name);
  return known->second;
}

bool LayoutBuilder::name_cell(CellId cell, std::string_view name) {
  cells_[cell].name = text(name);
  const CellId namesake = cells_by_name_.try_emplace(cells_[cell].name, cell).first->second;
  if (namesake == cell) return true;
  if (cells_[cell].defined && cells_[namesake].defined) return false;
  if (cells_[cell].defined) std::swap(cells_[cell], cells_[namesake]);
  cells_[cell].redirected = namesake;
  return true;
}

LayerId LayoutBuilder::layer(std::uint64_t number, std::uint64_t datatype) {
  if (std::max(number, datatype) > UINT32_MAX) throw InputError("a layer number doesn't fit in 32 bits");
  const std::uint64_t key = number << 32 | datatype;
  const auto known = layers_by_numbers_.find(key);
  if (known != layers_by_numbers_.end()) return known->second;
  return layers_by_numbers_[key] =
             layer({{std::uint32_t(number), std::uint32_t(datatype), LayerKey::numbers}, {}});
}

LayerId LayoutBuilder::layer(std::string_view name) {
  const auto known = layers_by_name_.find(name);
  if (known != layers_by_name_.end()) return known->second;
  return layers_by_name_[std::string(name)] = layer(Layer{{0, 0, LayerKey::name}, std::string(name)});
}

LayerId LayoutBuilder::layer(Layer layer) {
  check_limit(layers_.size() + 1, max_layers, "layers");
  layers_.push_back(std::move(layer));
  return static_cast<LayerId>(layers_.size() - 1);
}

TextId LayoutBuilder::text(std::string_view text) { return texts_.position(text); }

TagId LayoutBuilder::add_tag(const Tag& tag) {
  const TagId added = next_position(tags_.size(), "names");
  tags_.push_back(tag);
  return added;
}

Figure LayoutBuilder::polygon(std::span<const Vector> vertices) {
  if (vertices.size() > 1 && vertices.front() == vertices.back())
    vertices = vertices.first(vertices.size() - 1);
  check_limit(vertices.size(), max_vertices, "vertices in one shape");
  GridBox bounds = no_bounds;
  for (const Vector& v : vertices) bounds = united(bounds, GridBox{on_grid(v), narrowed(v)});
  const WideBox box = widened(bounds);
  if (is_rectangle(vertices)) return {box, ShapeKind::box};

  points_.clear();
  for (const Vector& v : vertices) points_.push_back(narrowed(v - box.min));
  if (is_clockwise(vertices)) std::reverse(points_.begin() + 1, points_.end());
  return {box, ShapeKind::polygon, point_lists_.position(points_)};
}

Figure LayoutBuilder::path(std::span<const Vector> spine, const PathStyle& style) {
  check_limit(spine.size(), max_vertices / 2, "points in one path");
  for (const Vector& point : spine) on_grid(point);
  on_grid({style.width, 0});
  on_grid({style.begin_extension, style.end_extension});
  Figure figure = polygon(path_outline(spine, style));
  figure.kind = ShapeKind::path;
  return figure;
}

RepetitionId LayoutBuilder::repetition(const Lattice& lattice) {
  check_limit(std::max(lattice.columns, lattice.rows), max_array_side, "columns or rows in one array");
  if (lattice.columns == 0 || lattice.rows == 0) throw InputError("an array has no columns or no rows");
  const RepetitionId added = next_position(repetitions_.size(), "arrays");
  repetitions_.push_back({std::uint32_t(lattice.columns), std::uint32_t(lattice.rows),
                          lattice.columns > 1 ? on_grid(lattice.column_step) : GridPoint{0, 0},
                          lattice.rows > 1 ? on_grid(lattice.row_step) : GridPoint{0, 0}, 0,
                          lattice.first_column, lattice.first_row});
  return added;
}

RepetitionId LayoutBuilder::repetition(std::span<const Vector> offsets) {
  check_limit(offsets.size(), max_array_side, "copies in one irregular array");
  points_.clear();
  for (const Vector& offset : offsets) points_.push_back(on_grid(offset));
  const RepetitionId added = next_position(repetitions_.size(), "arrays");
  repetitions_.push_back(
      {std::uint32_t(offsets.size()), 1, {0, 0}, {0, 0}, point_lists_.position(points_), 0, 0});
  return added;
}

void LayoutBuilder::add_shape(CellId cell, const NewShape& shape) {
  const auto& [box, kind, outline] = shape.figure;
  std::vector<CellShape>& shapes = cells_[cell].shapes;
  next_position(shapes.size(), "shapes in one cell");
  shapes.push_back(
      {{on_grid(box.min), on_grid(box.max)}, shape.layer, kind, outline, shape.repetition, shape.tag});
}

void LayoutBuilder::add_instance(CellId parent, const NewInstance& instance) {
  std::vector<Instance>& instances = cells_[parent].instances;
  next_position(instances.size(), "instances in one cell");
  instances.push_back({on_grid(instance.origin), instance.cell, orientation(instance.orientation),
                       instance.repetition, instance.tag, 0});
}

std::uint32_t LayoutBuilder::orientation(const Orientation& orientation) {
  const auto* rigid = std::find(rigid_orientations.begin(), rigid_orientations.end(), orientation);
  if (rigid != rigid_orientations.end())
    return static_cast<std::uint32_t>(rigid - rigid_orientations.begin());
  const auto [known, added] =
      orientation_positions_.try_emplace({orientation.cos, orientation.sin, orientation.magnification},
                                         next_position(orientations_.size(), "orientations"));
  if (added) orientations_.push_back(orientation);
  return known->second;
}

// A depth-first search with its own stack, since the depth is not yet known to be within the limit.
std::vector<CellId> LayoutBuilder::children_first() const {
  enum class State : std::uint8_t { unseen, open, done };
  std::vector<State> states(cells_.size(), State::unseen);
  std::vector<CellId> order;
  std::vector<std::pair<CellId, std::size_t>> stack;
  const auto open = [&](CellId cell) {
    if (states[cell] == State::open) {
      const std::span<const char> name = texts_.lists[cells_[cell].name];
      throw InputError("cell '" + std::string(name.begin(), name.end()) + "' contains itself");
    }
    if (states[cell] == State::done) return;
    states[cell] = State::open;
    stack.emplace_back(cell, 0);
  };
  for (CellId root = 0; root < cells_.size(); ++root) {
    if (cells_[root].redirected == no_cell) open(root);
    while (!stack.empty()) {
      auto& [cell, next] = stack.back();
      if (next < cells_[cell].instances.size()) {
        open(cells_[cell].instances[next++].cell);
      } else {
        states[cell] = State::done;
        order.push_back(cell);
        stack.pop_back();
      }
    }
  }
  return order;
}

/// Returns each layer's new position.
std::vector<LayerId> LayoutBuilder::sort_layers() {
  std::vector<LayerId> order(layers_.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](LayerId a, LayerId b) {
    return std::pair(layers_[a].number, layers_[a].datatype) <
           std::pair(layers_[b].number, layers_[b].datatype);
  });
  std::vector<Layer> sorted;
  std::vector<LayerId> positions(order.size());
  for (const LayerId old : order) {
    positions[old] = static_cast<LayerId>(sorted.size());
    sorted.push_back(std::move(layers_[old]));
  }
  layers_ = std::move(sorted);
  return positions;
}

/// `uses` has a zero for every cell, before and after.
void LayoutBuilder::number_instances(std::span<Instance> instances, std::vector<std::uint32_t>& uses) const {
  for (Instance& instance : instances) {
    const Repetition& repetition = repetitions_[instance.repetition];
    const bool later_piece = repetition.first_column != 0 || repetition.first_row != 0;
    instance.ordinal = uses[instance.cell] += later_piece ? 0 : 1;
  }
  for (Instance& instance : instances) {
    if (uses[instance.cell] == 1) instance.ordinal = 0;
  }
  for (const Instance& instance : instances) uses[instance.cell] = 0;
}

Layout LayoutBuilder::finish(std::string_view format, double unit, CellId top) && {
  std::size_t shape_count = 0;
  std::size_t instance_count = 0;
  for (OpenCell& cell : cells_) {
    shape_count += cell.shapes.size();
    instance_count += cell.instances.size();
    for (Instance& instance : cell.instances) {
      if (cells_[instance.cell].redirected != no_cell) instance.cell = cells_[instance.cell].redirected;
    }
  }
  const std::vector<LayerId> layer_positions = sort_layers();
  std::vector<CellId> cell_positions(cells_.size(), no_cell);
  std::vector<std::uint32_t> uses(cells_.size());
  std::vector<Cell> cells;
  std::vector<CellShape> shapes;
  std::vector<Instance> instances;
  for (const CellId old : children_first()) {
    OpenCell& cell = cells_[old];
    cell_positions[old] = static_cast<CellId>(cells.size());
    cells.push_back({shapes.size(), instances.size(), std::uint32_t(cell.shapes.size()),
                     std::uint32_t(cell.instances.size()), cell.name, cell.defined ? 1U : 0U});
    for (CellShape& shape : cell.shapes) shape.layer = layer_positions[shape.layer];
    for (Instance& instance : cell.instances) instance.cell = cell_positions[instance.cell];
    number_instances(cell.instances, uses);
    move_into(shapes, std::move(cell.shapes), shape_count);
    move_into(instances, std::move(cell.instances), instance_count);
  }
  std::stable_sort(connections_.begin(), connections_.end(), comes_before);

  LayoutArrays arrays;
  arrays.header = Blob(std::vector<LayoutHeader>{
      {Unit(unit).micrometres(), text(format), top == no_cell ? no_cell : cell_positions[top]}});
  store_layers(layers_, arrays);
  arrays.cells = Blob(std::move(cells));
  arrays.shapes = Blob(std::move(shapes));
  arrays.instances = Blob(std::move(instances));
  arrays.orientations = Blob(std::move(orientations_));
  arrays.repetitions = Blob(std::move(repetitions_));
  arrays.tags = Blob(std::move(tags_));
  arrays.connections = Blob(std::move(connections_));
  std::move(point_lists_.lists).finish(arrays.list_starts, arrays.list_points);
  std::move(texts_.lists).finish(arrays.text_starts, arrays.texts);
  return Layout(std::move(arrays));
}

}  // namespace mullion::detail::layout
