// A hierarchical layout, whatever format it came from: cells that hold shapes and place other cells.
//
// This is the lasting part of a saved index; LayoutIndex is derived from it. The arrays may be mapped from a
// damaged file, so every access is checked and throws DamagedData. LayoutBuilder makes a layout.
#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/layout/lists.hpp"
#include "engine/layout/records.hpp"
#include "engine/layout/transform.hpp"
#include "engine/layout/unit.hpp"
#include "engine/storage/blob.hpp"

namespace mullion::detail::layout {

struct LayoutArrays {
  Blob header, layers, layer_name_starts, layer_names, cells, shapes, instances, orientations, repetitions,
      list_starts, list_points, tags, connections, text_starts, texts;
};

struct Layer : LayerRecord {
  std::string name;
};

class Layout {
 public:
  explicit Layout(LayoutArrays arrays);

  [[nodiscard]] const LayoutArrays& arrays() const { return arrays_; }
  [[nodiscard]] const LayoutHeader& header() const { return arrays_.header.view().header<LayoutHeader>(); }
  [[nodiscard]] const Unit& unit() const { return unit_; }
  [[nodiscard]] std::vector<Layer> layers() const;
  [[nodiscard]] std::size_t layer_count() const { return layer_names_.size(); }
  [[nodiscard]] std::span<const Cell> cells() const { return cells_; }
  [[nodiscard]] std::span<const Repetition> repetitions() const { return repetitions_; }
  [[nodiscard]] std::span<const Tag> tags() const { return tags_; }
  [[nodiscard]] const Lists<GridPoint>& point_lists() const { return point_lists_; }

  [[nodiscard]] std::span<const CellShape> shapes(CellId id) const {
    const Cell& cell = checked_at(cells_, id);
    return checked_range(shapes_, cell.first_shape, cell.first_shape + cell.shapes);
  }

  [[nodiscard]] std::span<const Instance> instances(CellId id) const {
    const Cell& cell = checked_at(cells_, id);
    return checked_range(instances_, cell.first_instance, cell.first_instance + cell.instances);
  }

  /// That of the copy which lies `offset` from the instance.
  [[nodiscard]] Transform transform(const Instance& instance, const Vector& offset) const {
    const bool rigid = instance.orientation < rigid_orientations.size();
    return {
        rigid ? rigid_orientations[instance.orientation] : checked_at(orientations_, instance.orientation),
        to_point(widened(instance.origin) + offset), rigid};
  }

  /// Where a copy lies. Copies are numbered from 0, along the first row first.
  [[nodiscard]] Vector offset(RepetitionId id, std::uint64_t copy) const;

  [[nodiscard]] const Tag& tag(TagId id) const { return checked_at(tags_, id); }
  [[nodiscard]] std::string_view text(TextId id) const {
    const std::span<const char> letters = texts_[id];
    return {letters.data(), letters.size()};
  }
  [[nodiscard]] std::string_view cell_name(CellId id) const { return text(checked_at(cells_, id).name); }

  /// The net on a pin of the instance with this tag, or the empty text.
  [[nodiscard]] TextId net_of_pin(TagId instance, TextId pin) const;

  // Variations that share all other arrays with this layout.
  [[nodiscard]] Layout with_layers(std::span<const Layer> layers) const;
  [[nodiscard]] Layout with_top(CellId top) const;
  /// Without the shapes on layers whose flag is false.
  [[nodiscard]] Layout with_shapes_on(const std::vector<bool>& layers) const;

  /// Throws DamagedData unless every stored position and number is in range.
  void verify() const;

 private:
  void verify_cell(CellId id) const;

  LayoutArrays arrays_;
  Unit unit_;
  std::span<const Cell> cells_;
  std::span<const CellShape> shapes_;
  std::span<const Instance> instances_;
  std::span<const Orientation> orientations_;
  std::span<const Repetition> repetitions_;
  std::span<const Tag> tags_;
  std::span<const Connection> connections_;
  Lists<GridPoint> point_lists_;
  Lists<char> texts_;
  Lists<char> layer_names_;
};

/// Sets the arrays that describe layers.
void store_layers(std::span<const Layer> layers, LayoutArrays& arrays);

inline bool comes_before(const Connection& a, const Connection& b) {
  return std::pair(a.instance, a.pin) < std::pair(b.instance, b.pin);
}

}  // namespace mullion::detail::layout
