// How every reader makes a layout.
//
//   LayoutBuilder builder;
//   const CellId top = builder.add_cell("TOP");
//   builder.add_shape(top, {builder.layer(68, 20), rectangle({0, 0}, {140, 2000})});
//   const Layout layout = std::move(builder).finish("GDSII", 0.001);
//
// What doesn't fit the grid or passes a limit throws InputError, to which the reader adds the place.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "engine/layout/layout.hpp"
#include "engine/layout/path_outline.hpp"

namespace mullion::detail::layout {

/// The geometry of a shape. Adding it any number of times, moved or not, stores its vertices once.
struct Figure {
  WideBox box;
  ShapeKind kind;
  ListId outline = 0;

  [[nodiscard]] Figure moved(const Vector& by) const { return {box + by, kind, outline}; }
};

inline Figure rectangle(const Vector& corner, const Vector& opposite) {
  return {spanned(corner, opposite), ShapeKind::box};
}

/// Its text is the name in the shape's tag.
inline Figure label(const Vector& at) { return {{at, at}, ShapeKind::label}; }

struct NewShape {
  LayerId layer;
  Figure figure;
  RepetitionId repetition = 0;
  TagId tag = 0;
};

struct NewInstance {
  CellId cell;
  Vector origin;
  Orientation orientation = rigid_orientations[0];
  RepetitionId repetition = 0;
  TagId tag = 0;
};

struct Lattice {
  std::uint64_t columns = 1;
  std::uint64_t rows = 1;
  Vector column_step{0, 0};
  Vector row_step{0, 0};
  std::uint32_t first_column = 0;
  std::uint32_t first_row = 0;
};

/// Throws InputError for a count above the limit. `what` is a plural.
void check_limit(std::uint64_t count, std::uint64_t limit, const char* what);

/// Throws InputError unless the point fits the grid.
GridPoint on_grid(const Vector& point);

class LayoutBuilder {
 public:
  LayoutBuilder();

  /// Names need not differ. The cell counts as missing until `define_cell`.
  CellId add_cell(std::string_view name);
  /// Adds the cell on the first call with its name.
  CellId cell_named(std::string_view name);
  /// False if it was defined before.
  bool define_cell(CellId cell);
  /// For a file that gives a name after its use. The cell becomes one with any `cell_named` so, unless both
  /// are defined, and then the result is false. Nothing can be added to either afterwards.
  bool name_cell(CellId cell, std::string_view name);

  /// In the layout, numbered layers are in ascending order and named ones in the order of first mention.
  LayerId layer(std::uint64_t number, std::uint64_t datatype);
  LayerId layer(std::string_view name);

  /// Equal texts get equal positions.
  TextId text(std::string_view text);
  TagId add_tag(const Tag& tag);
  /// For a file that gives a text after its use.
  void rename_tag(TagId tag, TextId name) { tags_[tag].name = name; }
  void connect(const Connection& connection) { connections_.push_back(connection); }

  /// In either direction, with or without the closing point. There is at least one.
  Figure polygon(std::span<const Vector> vertices);
  Figure path(std::span<const Vector> spine, const PathStyle& style);

  RepetitionId repetition(const Lattice& lattice);
  RepetitionId repetition(std::span<const Vector> offsets);

  void add_shape(CellId cell, const NewShape& shape);
  void add_instance(CellId parent, const NewInstance& instance);

  /// Throws InputError if a cell contains itself. `top` is the cell to use where the user names none.
  [[nodiscard]] Layout finish(std::string_view format, double unit, CellId top = no_cell) &&;

 private:
  struct OpenCell {
    TextId name;
    bool defined = false;
    CellId redirected = no_cell;
    std::vector<CellShape> shapes = {};
    std::vector<Instance> instances = {};
  };

  /// Lists in which each occurs once.
  template <class T>
  struct DistinctLists {
    ListsBuilder<T> lists;
    std::unordered_multimap<std::size_t, std::uint32_t> by_hash;

    std::uint32_t position(std::span<const T> list);
  };

  LayerId layer(Layer layer);
  std::uint32_t orientation(const Orientation& orientation);
  [[nodiscard]] std::vector<CellId> children_first() const;
  [[nodiscard]] std::vector<LayerId> sort_layers();
  void number_instances(std::span<Instance> instances, std::vector<std::uint32_t>& uses) const;

  std::vector<OpenCell> cells_;
  std::unordered_map<TextId, CellId> cells_by_name_;
  std::vector<Layer> layers_;
  std::unordered_map<std::uint64_t, LayerId> layers_by_numbers_;
  std::map<std::string, LayerId, std::less<>> layers_by_name_;
  std::vector<Orientation> orientations_;
  std::map<std::tuple<double, double, double>, std::uint32_t> orientation_positions_;
  std::vector<Repetition> repetitions_;
  std::vector<Tag> tags_;
  std::vector<Connection> connections_;
  DistinctLists<char> texts_;
  DistinctLists<GridPoint> point_lists_;
  std::vector<GridPoint> points_;  ///< Scratch.
};

}  // namespace mullion::detail::layout
