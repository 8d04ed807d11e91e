// The records within an OASIS cell: placements, texts and figures.
//
// Each starts with a byte whose bits tell which fields follow. A field that is left out keeps its last value,
// which the specification calls a modal variable.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/layout/builder.hpp"
#include "io/layout/oasis/input.hpp"
#include "io/layout/oasis/names.hpp"
#include "io/layout/read_log.hpp"

namespace mullion::detail::layout {

/// Reads one cell, since modal variables last no longer.
class OasisElements {
 public:
  struct Context {
    OasisInput& in;
    OasisNames& names;
    LayoutBuilder& builder;
    ReadLog& log;
    std::uint64_t redrawn_points = 0;
  };

  OasisElements(Context& context, CellId cell)
      : context_(context), in_(context.in), builder_(context.builder), cell_(cell) {}

  /// Reads the rest of a record from XYABSOLUTE, 15, to CIRCLE, 27, or of an XGEOMETRY, 33.
  void read_record(std::uint64_t record);

 private:
  struct ModalLayer {
    std::optional<std::uint64_t> number;
    std::optional<std::uint64_t> datatype;
    std::optional<LayerId> id;  ///< Once both are known and a shape needs it.
  };

  /// Whether the present record's first byte has this bit.
  [[nodiscard]] bool has(unsigned bit) const { return (info_ & bit) != 0; }

  void read_layer(ModalLayer& layer);
  void read_size();
  /// `x_bit` is followed by those for y and the repetition.
  RepetitionId read_place(unsigned x_bit, Vector& position);
  /// Reads where the figure goes, which ends its record, and adds it unless there is none.
  void place(const std::optional<Figure>& figure, ModalLayer& layer, Vector& position, TagId tag = 0);

  void read_placement(bool any_angle);
  void read_text();
  void read_extension();
  std::optional<Figure> read_figure(std::uint64_t record);
  Figure read_rectangle();
  std::optional<Figure> read_polygon();
  std::optional<Figure> read_path();
  Figure read_trapezoid(std::uint64_t record);
  Figure read_compressed_trapezoid();
  std::optional<Figure> read_circle();
  void count_redrawing();

  Context& context_;
  OasisInput& in_;
  LayoutBuilder& builder_;
  CellId cell_;
  std::uint8_t info_ = 0;

  bool relative_ = false;
  Vector placement_position_{0, 0};
  Vector text_position_{0, 0};
  Vector figure_position_{0, 0};
  std::optional<RepetitionId> repetition_;
  std::optional<CellId> placed_cell_;
  std::optional<TagId> text_;
  ModalLayer text_layer_;
  ModalLayer layer_;
  std::optional<std::int64_t> width_, height_, half_width_, begin_extension_, end_extension_;
  std::optional<std::uint64_t> trapezoid_type_;
  std::vector<Vector> polygon_points_;
  std::vector<Vector> path_points_;

  // The figures that the modal variables last made.
  std::optional<Figure> polygon_, path_, circle_;
  PathStyle path_style_;
};

}  // namespace mullion::detail::layout
