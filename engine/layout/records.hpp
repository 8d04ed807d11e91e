// The records that a layout consists of. Saved files hold them byte for byte, so they never change:
// docs/saved-index.md describes them.
#pragma once

#include <cstdint>

#include "engine/layout/grid.hpp"

namespace mullion::detail::layout {

// Positions in a layout's arrays. Text 0 is empty, and tag, point list and repetition 0 mean "none".
using CellId = std::uint32_t;
using LayerId = std::uint16_t;
using TextId = std::uint32_t;
using TagId = std::uint32_t;
using ListId = std::uint32_t;
using RepetitionId = std::uint32_t;

inline constexpr CellId no_cell = UINT32_MAX;

struct LayoutHeader {
  double unit;    ///< The grid step in micrometres.
  TextId format;  ///< That of the original file.
  CellId top;     ///< The cell to use where the user names none, or `no_cell`.
};

enum class LayerKey : std::uint32_t {
  numbers,       ///< Known by its numbers, and perhaps named too.
  name,          ///< Known by its name; the numbers are 0.
  name_numbered  ///< Known by its name, with numbers from a layer map.
};

struct LayerRecord {
  std::uint32_t number;
  std::uint32_t datatype;
  LayerKey key;
};

/// Every cell comes after the cells that it places.
struct Cell {
  std::uint64_t first_shape;
  std::uint64_t first_instance;
  std::uint32_t shapes;
  std::uint32_t instances;
  TextId name;
  std::uint32_t defined;  ///< 0 for a cell that the file places but lacks.
};

enum class ShapeKind : std::uint16_t { box, polygon, path, label };

struct CellShape {
  GridBox box;  ///< The bounds of the first copy. A label's is a point.
  LayerId layer;
  ShapeKind kind;
  ListId outline;  ///< Counterclockwise, as unsigned offsets from `box.min`. None if the shape is its box.
  RepetitionId repetition;
  TagId tag;
};

struct Instance {
  GridPoint origin;
  CellId cell;
  std::uint32_t orientation;  ///< A position in the layout's orientations.
  RepetitionId repetition;
  TagId tag;
  std::uint32_t ordinal;  ///< From 1 among the parent's instances of the same cell; 0 if it is the only one.
};

/// Mirrors in the x axis if `magnification` is negative, then scales and turns about the origin.
struct Orientation {
  double cos;
  double sin;
  double magnification;

  friend bool operator==(const Orientation&, const Orientation&) = default;
};

/// Where the copies of a shape or instance lie, relative to it: on a lattice, or at listed offsets.
struct Repetition {
  std::uint32_t columns;  ///< With a list, its length.
  std::uint32_t rows;
  GridPoint column_step;
  GridPoint row_step;
  ListId offsets;
  /// The indices of the first copy. An array whose pitch is off the grid is stored in several pieces.
  std::uint32_t first_column;
  std::uint32_t first_row;
};

enum class Purpose : std::uint32_t { none, wire, via, pin, obstruction, blockage, fill };

/// What a file says about a shape or instance besides its place.
struct Tag {
  TextId name;  ///< A label's text, a pin's name, or without a purpose an instance's name.
  TextId net;
  Purpose purpose;
};

/// The net on a pin of an instance. They are sorted by instance, then pin.
struct Connection {
  TagId instance;  ///< None stands for every instance.
  TextId pin;
  TextId net;
};

static_assert(sizeof(LayoutHeader) == 16 && sizeof(LayerRecord) == 12 && sizeof(Cell) == 32 &&
              sizeof(CellShape) == 32 && sizeof(Instance) == 28 && sizeof(Orientation) == 24 &&
              sizeof(Repetition) == 36 && sizeof(Tag) == 12 && sizeof(Connection) == 12);

}  // namespace mullion::detail::layout
