// What a writer must know before the first hit, and how a hit becomes a row of a table.
#pragma once

#include <optional>
#include <vector>

#include "io/source/source.hpp"

namespace mullion::detail {

struct HitSchema {
  std::vector<Field> fields;
  std::optional<FieldType> id = {};
  bool names_layers = false;
  std::optional<FieldType> window = {};  ///< Set if hits carry their window, as `window_field`.
  bool several_windows = false;
  Crs crs = {};
  std::string window_field = "window";

  /// `id`, `layer`, the fields and `window`, each where it applies. The first two give way to a field of the
  /// same name, in any letter case, by taking an underscore.
  [[nodiscard]] std::vector<Field> columns() const;

  /// Replaces the contents of `row` with a value for each column.
  void fill_row(const Hit& hit, const Value& window_label, std::vector<Value>& row) const;
};

}  // namespace mullion::detail
