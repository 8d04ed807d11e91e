// What makes queries on a layout quick: every cell's bounds and totals, and trees over its contents.
//
// Each cell is indexed once, however often it is placed. All of this follows from the Layout, so it is free
// to change, along with `tree_layout_version`.
#pragma once

#include <cstdint>
#include <span>

#include "engine/layout/layout.hpp"

namespace mullion::detail::layout {

/// A shape or instance with all its copies, or one copy of it. Copies get entries of their own where they
/// are few or scattered, since one box around them would be mostly empty.
struct Entry {
  static constexpr std::uint32_t all_copies = UINT32_MAX;

  GridBox box;
  std::uint32_t item;  ///< The position among the cell's shapes or instances.
  std::uint32_t copy;
};

/// Entries that are searched together. They are in the order in which hits are listed.
struct Group {
  std::uint64_t first = 0;
  std::uint64_t size = 0;
  Slice<std::byte> tree = {};  ///< A BoxIndex of the entries, unless a plain loop will do.
};

struct Totals {
  std::uint64_t shapes = 0;
  std::uint64_t labels = 0;
};

/// What a cell has on one layer, with its hierarchy expanded.
struct LayerSummary {
  std::uint64_t layer;
  Totals totals;
  GridBox bounds;
};

struct CellSummary {
  GridBox bounds = no_bounds;  ///< Of shapes and labels; a little wide under a slanted instance.
  Totals totals;
  std::uint64_t first_layer = 0;
  std::uint32_t layers = 0;
  std::uint16_t height = 0;   ///< The levels of instances below the cell.
  std::uint16_t rounded = 0;  ///< 1 if any of them is magnified or slanted, so that vertices are rounded.
  Group rectangles;           ///< Single copies of shapes that fill their box, so that it decides a hit.
  Group other_shapes;
  Group instances;
  Group labels;
};

struct RepetitionSummary {
  WideBox span;  ///< The bounds of the offsets.
  std::uint64_t copies;
  Group offsets;  ///< Those of a list whose copies have no entries of their own.
};

struct IndexArrays {
  Blob cells, layers, repetitions, top_cells, entries, trees;
};

/// How many windows will be asked. A cell gets trees only if it is searched often enough to pay for them.
inline constexpr std::uint64_t any_number_of_windows = UINT64_MAX;

/// Throws InputError, with the name of a cell, for a layout past one of the limits in limits.hpp.
IndexArrays build_index(const Layout& layout, std::uint64_t windows = any_number_of_windows);

class LayoutIndex {
 public:
  LayoutIndex(Layout layout, IndexArrays arrays)
      : layout_(std::move(layout)),
        arrays_(std::move(arrays)),
        cells_(arrays_.cells.view().as<CellSummary>()),
        repetitions_(arrays_.repetitions.view().as<RepetitionSummary>()),
        entries_(arrays_.entries.view().as<Entry>()) {}

  explicit LayoutIndex(const Layout& layout, std::uint64_t windows = any_number_of_windows)
      : LayoutIndex(layout, build_index(layout, windows)) {}

  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const IndexArrays& arrays() const { return arrays_; }

  /// The cells that no other places.
  [[nodiscard]] std::span<const CellId> top_cells() const { return arrays_.top_cells.view().as<CellId>(); }

  [[nodiscard]] const CellSummary& cell(CellId id) const { return checked_at(cells_, id); }
  [[nodiscard]] const RepetitionSummary& repetition(RepetitionId id) const {
    return checked_at(repetitions_, id);
  }

  /// In ascending order, and only those that hold something.
  [[nodiscard]] std::span<const LayerSummary> layers(const CellSummary& cell) const {
    return checked_range(arrays_.layers.view().as<LayerSummary>(), cell.first_layer,
                         cell.first_layer + cell.layers);
  }

  [[nodiscard]] std::span<const Entry> entries(const Group& group) const {
    return checked_range(entries_, group.first, group.first + group.size);
  }

  [[nodiscard]] BlobView tree(const Group& group) const { return BlobView(arrays_.trees.view()[group.tree]); }

 private:
  Layout layout_;
  IndexArrays arrays_;
  std::span<const CellSummary> cells_;
  std::span<const RepetitionSummary> repetitions_;
  std::span<const Entry> entries_;
};

}  // namespace mullion::detail::layout
