#include "engine/layout/layout.hpp"

#include <algorithm>
#include <cmath>

#include "engine/layout/limits.hpp"

namespace mullion::detail::layout {
namespace {

void require(bool condition, const char* cause) {
  if (!condition) throw_damaged(cause);
}

Unit stored_unit(const Blob& header) {
  const double micrometres = header.view().header<LayoutHeader>().unit;
  try {
    return Unit(micrometres);
  } catch (const InputError& error) {
    throw_damaged(error.what());
  }
}

/// Each outline is measured once, since any number of shapes may share a long one.
void verify_outlines(std::span<const CellShape> shapes, const Lists<GridPoint>& outlines) {
  std::vector<const GridBox*> first_boxes(outlines.size());
  for (const CellShape& shape : shapes) {
    if (shape.outline == 0) continue;
    const GridBox*& first = checked_at(std::span(first_boxes), shape.outline);
    WideBox bounds = widened(no_bounds);
    if (first != nullptr) {
      bounds = widened(*first) + widened(first->min) * -1;
    } else {
      for (const GridPoint& p : outlines[shape.outline]) {
        const Vector offset{std::uint32_t(p.x), std::uint32_t(p.y)};
        bounds = united(bounds, {offset, offset});
      }
      first = &shape.box;
    }
    require(bounds + widened(shape.box.min) == widened(shape.box), "a shape's box isn't that of its outline");
  }
}

}  // namespace

Layout::Layout(LayoutArrays arrays)
    : arrays_(std::move(arrays)),
      unit_(stored_unit(arrays_.header)),
      cells_(arrays_.cells.view().as<Cell>()),
      shapes_(arrays_.shapes.view().as<CellShape>()),
      instances_(arrays_.instances.view().as<Instance>()),
      orientations_(arrays_.orientations.view().as<Orientation>()),
      repetitions_(arrays_.repetitions.view().as<Repetition>()),
      tags_(arrays_.tags.view().as<Tag>()),
      connections_(arrays_.connections.view().as<Connection>()),
      point_lists_(arrays_.list_starts, arrays_.list_points),
      texts_(arrays_.text_starts, arrays_.texts),
      layer_names_(arrays_.layer_name_starts, arrays_.layer_names) {
  require(layer_count() <= max_layers, "there are too many layers");
}

std::vector<Layer> Layout::layers() const {
  std::vector<Layer> layers;
  for (std::size_t id = 0; id < layer_count(); ++id) {
    const std::span<const char> name = layer_names_[id];
    layers.push_back({checked_at(arrays_.layers.view().as<LayerRecord>(), id), {name.begin(), name.end()}});
  }
  return layers;
}

Vector Layout::offset(RepetitionId id, std::uint64_t copy) const {
  const Repetition& repetition = checked_at(repetitions_, id);
  if (repetition.offsets != 0) return widened(checked_at(point_lists_[repetition.offsets], copy));
  require(repetition.columns - 1 < max_array_side && copy / repetition.columns < max_array_side,
          "an array's size is out of range");
  return widened(repetition.column_step) * static_cast<std::int64_t>(copy % repetition.columns) +
         widened(repetition.row_step) * static_cast<std::int64_t>(copy / repetition.columns);
}

TextId Layout::net_of_pin(TagId instance, TextId pin) const {
  for (const TagId owner : {instance, TagId{0}}) {
    const Connection wanted{owner, pin, 0};
    const auto found = std::lower_bound(connections_.begin(), connections_.end(), wanted, comes_before);
    if (found != connections_.end() && !comes_before(wanted, *found)) return found->net;
  }
  return 0;
}

Layout Layout::with_layers(std::span<const Layer> layers) const {
  LayoutArrays arrays = arrays_;
  store_layers(layers, arrays);
  return Layout(std::move(arrays));
}

Layout Layout::with_top(CellId top) const {
  LayoutArrays arrays = arrays_;
  arrays.header = Blob(std::vector<LayoutHeader>{{header().unit, header().format, top}});
  return Layout(std::move(arrays));
}

Layout Layout::with_shapes_on(const std::vector<bool>& layers) const {
  std::vector<Cell> cells(cells_.begin(), cells_.end());
  std::vector<CellShape> kept;
  for (CellId id = 0; id < cells.size(); ++id) {
    cells[id].first_shape = kept.size();
    for (const CellShape& shape : shapes(id)) {
      if (shape.layer < layers.size() && layers[shape.layer]) kept.push_back(shape);
    }
    cells[id].shapes = static_cast<std::uint32_t>(kept.size() - cells[id].first_shape);
  }
  LayoutArrays arrays = arrays_;
  arrays.cells = Blob(std::move(cells));
  arrays.shapes = Blob(std::move(kept));
  return Layout(std::move(arrays));
}

void Layout::verify() const {
  const auto is_text = [&](TextId id) { return id < texts_.size(); };
  for (std::size_t id = 0; id < texts_.size(); ++id) texts_[id];
  require(is_text(header().format) && (header().top == no_cell || header().top < cells_.size()),
          "the layout's header is out of range");
  for (const Layer& layer : layers()) require(layer.key <= LayerKey::name_numbered, "a layer is of no kind");
  for (const Tag& tag : tags_) {
    require(is_text(tag.name) && is_text(tag.net) && tag.purpose <= Purpose::fill, "a tag is out of range");
  }
  for (const Connection& connection : connections_) {
    require(connection.instance < tags_.size() && is_text(connection.pin) && is_text(connection.net),
            "a connection is out of range");
  }
  require(std::is_sorted(connections_.begin(), connections_.end(), comes_before), "connections are unsorted");
  for (const auto& [cos, sin, magnification] : orientations_) {
    require(std::abs(cos * cos + sin * sin - 1) < 1e-9 && std::abs(magnification) <= max_magnification &&
                std::abs(magnification) >= 1 / max_magnification,
            "an orientation is out of range");
  }
  for (const Repetition& repetition : repetitions_) {
    require(repetition.offsets == 0
                ? repetition.columns - 1 < max_array_side && repetition.rows - 1 < max_array_side
                : repetition.columns == point_lists_[repetition.offsets].size() && repetition.rows == 1,
            "an array's size is out of range");
  }
  std::uint64_t shapes_so_far = 0;
  std::uint64_t instances_so_far = 0;
  for (CellId id = 0; id < cells_.size(); ++id) {
    const Cell& cell = cells_[id];
    require(
        cell.first_shape == shapes_so_far && cell.first_instance == instances_so_far && is_text(cell.name),
        "a cell is out of range");
    shapes_so_far += cell.shapes;
    instances_so_far += cell.instances;
    verify_cell(id);
  }
  verify_outlines(shapes_, point_lists_);
}

void Layout::verify_cell(CellId id) const {
  for (const CellShape& shape : shapes(id)) {
    require(!is_empty(shape.box) && shape.layer < layer_count() && shape.kind <= ShapeKind::label &&
                shape.repetition < repetitions_.size() && shape.tag < tags_.size(),
            "a shape is out of range");
  }
  for (const Instance& instance : instances(id)) {
    require(instance.cell < id && instance.orientation < orientations_.size() &&
                instance.repetition < repetitions_.size() && instance.tag < tags_.size(),
            "an instance is out of range");
  }
}

void store_layers(std::span<const Layer> layers, LayoutArrays& arrays) {
  ListsBuilder<char> names;
  for (const Layer& layer : layers) names.add(layer.name);
  std::move(names).finish(arrays.layer_name_starts, arrays.layer_names);
  arrays.layers = Blob(std::vector<LayerRecord>(layers.begin(), layers.end()));
}

}  // namespace mullion::detail::layout
