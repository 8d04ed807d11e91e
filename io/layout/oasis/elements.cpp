#include "io/layout/oasis/elements.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace mullion::detail::layout {
namespace {

enum Record : std::uint64_t {
  xy_absolute = 15,
  xy_relative,
  placement,
  placement_at_any_angle,
  text_record,
  rectangle_record,
  polygon_record,
  path_record,
  trapezoid_ab,
  trapezoid_a,
  trapezoid_b,
  compressed_trapezoid,
  circle_record,
  extension_geometry = 33,
};

template <class T>
const T& modal(const std::optional<T>& value, const char* name) {
  if (!value) throw InputError(fmt::format("a record repeats the last {}, but there is none", name));
  return *value;
}

/// A box with the lower left corner at the origin, and two sides slanted. Upright, `a` is how far the left
/// side leans to the right, and `b` the right side. On its side, they are how far the bottom and top fall.
std::array<Vector, 4> trapezoid(std::int64_t w, std::int64_t h, std::int64_t a, std::int64_t b,
                                bool on_its_side) {
  const auto positive = [](std::int64_t value) { return std::max<std::int64_t>(value, 0); };
  if (on_its_side)
    return {{{0, positive(a)}, {w, positive(-a)}, {w, h - positive(b)}, {0, h - positive(-b)}}};
  return {{{positive(-a), 0}, {w - positive(b), 0}, {w - positive(-b), h}, {positive(a), h}}};
}

/// The 26 compressed trapezoids, whose sides all slant by 45 degrees or not at all.
struct CompressedForm {
  int a;
  int b;
  bool on_its_side = false;
};

constexpr std::array<CompressedForm, 26> compressed_forms{{
    // clang-format off
    {0, -1}, {0, 1}, {1, 0}, {-1, 0}, {1, -1}, {-1, 1}, {1, 1}, {-1, -1},
    {0, 1, true}, {0, -1, true}, {-1, 0, true}, {1, 0, true},
    {-1, 1, true}, {1, -1, true}, {-1, -1, true}, {1, 1, true},
    {0, -1}, {0, 1}, {1, 0}, {-1, 0},  // Half squares.
    {1, -1}, {-1, 1},                  // Triangles twice as wide as high,
    {-1, 1, true}, {1, -1, true},      // and twice as high as wide.
    {0, 0}, {0, 0},                    // A rectangle and a square.
    // clang-format on
}};

}  // namespace

void OasisElements::read_record(std::uint64_t record) {
  if (record == xy_absolute || record == xy_relative) {
    relative_ = record == xy_relative;
    return;
  }
  info_ = in_.bytes().byte();
  if (record == placement || record == placement_at_any_angle) return read_placement(record != placement);
  if (record == text_record) return read_text();
  if (record == extension_geometry) return read_extension();
  read_layer(layer_);
  const std::optional<Figure> figure = read_figure(record);
  if (!figure) context_.log.warn("skipped a figure with too few points, or a circle without a radius");
  place(figure, layer_, figure_position_);
}

void OasisElements::read_layer(ModalLayer& layer) {
  if (has(0x01)) layer.number = in_.unsigned_integer();
  if (has(0x02)) layer.datatype = in_.unsigned_integer();
  if (has(0x03)) layer.id.reset();
}

void OasisElements::read_size() {
  if (has(0x40)) width_ = in_.length();
  if (has(0x20)) height_ = in_.length();
}

RepetitionId OasisElements::read_place(unsigned x_bit, Vector& position) {
  if (has(x_bit)) position.x = in_.coordinate() + (relative_ ? position.x : 0);
  if (has(x_bit >> 1)) position.y = in_.coordinate() + (relative_ ? position.y : 0);
  on_grid(position);
  if (!has(x_bit >> 2)) return 0;
  if (const std::optional<RepetitionId> fresh = in_.repetition(builder_)) repetition_ = fresh;
  return modal(repetition_, "repetition");
}

void OasisElements::place(const std::optional<Figure>& figure, ModalLayer& layer, Vector& position,
                          TagId tag) {
  const RepetitionId repetition = read_place(0x10, position);
  if (!figure) return;
  if (!layer.id) layer.id = builder_.layer(modal(layer.number, "layer"), modal(layer.datatype, "datatype"));
  builder_.add_shape(cell_, {*layer.id, figure->moved(position), repetition, tag});
}

void OasisElements::read_placement(bool any_angle) {
  if (has(0x80)) placed_cell_ = context_.names.read_cell(has(0x40), in_);
  Orientation orientation = rigid_orientations[(info_ >> 1 & 3) + (has(0x01) ? 4 : 0)];
  if (any_angle) {
    const double magnification = has(0x04) ? in_.real() : 1;
    orientation = make_orientation(has(0x02) ? in_.real() : 0, magnification, has(0x01));
  }
  const RepetitionId repetition = read_place(0x20, placement_position_);
  builder_.add_instance(cell_, {modal(placed_cell_, "cell"), placement_position_, orientation, repetition});
}

void OasisElements::read_text() {
  if (has(0x40)) text_ = context_.names.read_text(has(0x20), in_);
  read_layer(text_layer_);
  place(label({0, 0}), text_layer_, text_position_, modal(text_, "text"));
}

void OasisElements::read_extension() {
  context_.log.warn("skipped an XGEOMETRY, whose shape only the tool that wrote it knows");
  in_.unsigned_integer();
  read_layer(layer_);
  in_.string();
  place(std::nullopt, layer_, figure_position_);
}

std::optional<Figure> OasisElements::read_figure(std::uint64_t record) {
  switch (record) {
    case rectangle_record:
      return read_rectangle();
    case polygon_record:
      return read_polygon();
    case path_record:
      return read_path();
    case compressed_trapezoid:
      return read_compressed_trapezoid();
    case circle_record:
      return read_circle();
    default:
      return read_trapezoid(record);
  }
}

Figure OasisElements::read_rectangle() {
  read_size();
  if (has(0x80)) height_ = width_;
  return rectangle({0, 0}, {modal(width_, "width"), modal(height_, "height")});
}

std::optional<Figure> OasisElements::read_polygon() {
  if (has(0x20)) {
    in_.point_list(true, polygon_points_);
    polygon_ = builder_.polygon(polygon_points_);
  }
  const Figure& figure = modal(polygon_, "polygon");
  return polygon_points_.size() < 3 ? std::nullopt : std::optional(figure);
}

std::optional<Figure> OasisElements::read_path() {
  if (has(0x40)) half_width_ = in_.length();
  const std::int64_t half_width = modal(half_width_, "half-width");
  const std::uint64_t scheme = has(0x80) ? in_.unsigned_integer() : 0;
  for (const auto& [choice, extension] :
       {std::pair{scheme >> 2 & 3, &begin_extension_}, {scheme & 3, &end_extension_}}) {
    if (choice != 0) *extension = choice == 1 ? 0 : choice == 2 ? half_width : in_.coordinate();
  }
  if (has(0x20)) in_.point_list(false, path_points_);
  const PathStyle style{2 * half_width, modal(begin_extension_, "extension"),
                        modal(end_extension_, "extension")};
  const bool is_redrawn = !has(0x20) && path_ && style != path_style_;
  if (is_redrawn) count_redrawing();
  if (is_redrawn || has(0x20)) path_ = builder_.path(path_points_, style);
  path_style_ = style;
  const Figure& figure = modal(path_, "path");
  return path_points_.size() < 2 ? std::nullopt : std::optional(figure);
}

/// Three bytes can ask for a long path again in another width, so the work is limited by the file's size.
void OasisElements::count_redrawing() {
  context_.redrawn_points += path_points_.size();
  if (context_.redrawn_points > (1 << 22) + 16 * in_.stored_size()) {
    throw InputError("paths repeat their points in other widths more often than any real layout's");
  }
}

Figure OasisElements::read_trapezoid(std::uint64_t record) {
  read_size();
  const std::int64_t a = record == trapezoid_b ? 0 : in_.coordinate();
  const std::int64_t b = record == trapezoid_a ? 0 : in_.coordinate();
  return builder_.polygon(trapezoid(modal(width_, "width"), modal(height_, "height"), a, b, has(0x80)));
}

Figure OasisElements::read_compressed_trapezoid() {
  if (has(0x80)) trapezoid_type_ = in_.unsigned_integer();
  read_size();
  const std::uint64_t type = modal(trapezoid_type_, "trapezoid type");
  if (type >= compressed_forms.size()) throw InputError(fmt::format("{} is not a type of trapezoid", type));
  if ((type >= 16 && type <= 19) || type == 25) height_ = width_;
  if (type == 20 || type == 21) width_ = 2 * modal(height_, "height");
  if (type == 22 || type == 23) height_ = 2 * modal(width_, "width");

  const auto [a, b, on_its_side] = compressed_forms[type];
  const std::int64_t w = modal(width_, "width");
  const std::int64_t h = modal(height_, "height");
  const std::int64_t slant = on_its_side ? w : h;
  std::array<Vector, 4> corners = trapezoid(w, h, a * slant, b * slant, on_its_side);
  return builder_.polygon({corners.begin(), std::unique(corners.begin(), corners.end())});
}

std::optional<Figure> OasisElements::read_circle() {
  if (has(0x20)) {
    const std::int64_t radius = in_.length();
    const Vector centre{0, 0};
    circle_ = builder_.path({&centre, 1}, {2 * radius, radius, radius, true});
    circle_->kind = ShapeKind::polygon;
  }
  const Figure& figure = modal(circle_, "radius");
  return figure.box.min == figure.box.max ? std::nullopt : std::optional(figure);
}

}  // namespace mullion::detail::layout
