#include "io/layout/properties.hpp"

#include <array>

#include "engine/geometry/ring.hpp"

namespace mullion::detail::layout {
namespace {

constexpr std::array<std::string_view, 4> kind_names{"box", "polygon", "path", "label"};
constexpr std::array<std::string_view, 7> purpose_names{"",         "wire", "via", "pin", "obstruction",
                                                        "blockage", "fill"};

Value unless_empty(std::string_view text) { return text.empty() ? Value() : Value(text); }

}  // namespace

std::span<const Field> shape_fields() {
  static const std::vector<Field> fields{{"layer"},
                                         {"layer_name"},
                                         {"cell"},
                                         {"path"},
                                         {"kind"},
                                         {"text"},
                                         {"net"},
                                         {"purpose"},
                                         {"pin"},
                                         {"area", FieldType::real},
                                         {"segment", FieldType::integer}};
  return fields;
}

Value ShapeProperties::value(ShapeField field, const PlacedShape& shape) {
  using enum ShapeField;
  const CellShape& stored = shape.shape;
  if (field == layer) return std::string_view(checked_at(layers_, stored.layer).key);
  if (field == layer_name) return unless_empty(checked_at(layers_, stored.layer).other_name);
  if (field == cell) return layout_.cell_name(shape.placement.cell);
  if (field == ShapeField::path) return this->path(shape.placement);
  if (field == kind) return checked_at<const std::string_view>(kind_names, std::uint64_t(stored.kind));
  if (field == text && stored.kind == ShapeKind::label) return layout_.text(layout_.tag(stored.tag).name);
  if (field == ShapeField::area) {
    place(layout_, shape, ring_);
    return layout_.unit().to_square_micrometres(std::abs(signed_area(ring_)));
  }

  const Tag tag = placed_tag(layout_, shape);
  if (field == net) return unless_empty(layout_.text(tag.net));
  if (field == purpose)
    return unless_empty(checked_at<const std::string_view>(purpose_names, std::uint64_t(tag.purpose)));
  if (field == pin && tag.purpose == Purpose::pin) return layout_.text(tag.name);
  return {};
}

std::string_view ShapeProperties::path(const Placement& placement) {
  if (placement.serial != path_serial_) {
    path_serial_ = placement.serial;
    path_ = layout_.cell_name(top_);
    for (const Step& step : placement.path) append_step(step);
  }
  return path_;
}

/// An instance's own name, or else its cell's and "#2" for the second of several; then "[column,row]".
void ShapeProperties::append_step(const Step& step) {
  const Instance& instance = *step.instance;
  const Tag& tag = layout_.tag(instance.tag);
  const bool is_named = tag.name != 0 && tag.purpose == Purpose::none;
  path_.append("/").append(is_named ? layout_.text(tag.name) : layout_.cell_name(instance.cell));
  if (!is_named && instance.ordinal != 0) path_.append("#").append(std::to_string(instance.ordinal));
  if (instance.repetition == 0) return;
  const Repetition& array = checked_at(layout_.repetitions(), instance.repetition);
  if (array.columns == 0) throw_damaged("an array has no columns");
  path_.append("[").append(std::to_string(array.first_column + step.copy % array.columns));
  if (array.offsets == 0)
    path_.append(",").append(std::to_string(array.first_row + step.copy / array.columns));
  path_.append("]");
}

}  // namespace mullion::detail::layout
