// What a hit on a layout says about itself, for output and for --where.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "engine/layout/query.hpp"
#include "io/source/hit.hpp"

namespace mullion::detail::layout {

enum class ShapeField : std::uint32_t {
  layer,
  layer_name,
  cell,
  path,
  kind,
  text,
  net,
  purpose,
  pin,
  area,
  segment
};

/// In the order of ShapeField.
std::span<const Field> shape_fields();

struct LayerText {
  std::string key;
  std::string other_name;  ///< That of a layer which is known by its numbers.
};

/// Serves one `LayoutQuery::visit`, in which it builds each instance path once.
class ShapeProperties {
 public:
  ShapeProperties(const Layout& layout, CellId top, std::span<const LayerText> layers)
      : layout_(layout), top_(top), layers_(layers) {}

  /// Null if the shape has none. It lasts until a call with another shape.
  Value value(ShapeField field, const PlacedShape& shape);

 private:
  std::string_view path(const Placement& placement);
  void append_step(const Step& step);

  const Layout& layout_;
  CellId top_;
  std::span<const LayerText> layers_;
  std::string path_;
  std::uint64_t path_serial_ = 0;
  std::vector<Point> ring_;
};

}  // namespace mullion::detail::layout
