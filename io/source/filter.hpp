// The --where language: one small subset of SQL for every source.
//
//   highway IN ('primary', 'trunk') AND NOT (name LIKE 'Rua %' OR lanes < 2) AND ref IS NOT NULL
//
// As in SQL, a comparison with null is neither true nor false, and only what is true is kept.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "io/source/hit.hpp"

namespace mullion::detail {

struct FilterNode;

class Filter {
 public:
  /// The value of the field at a position in the constructor's `fields`; null where it has none.
  using Lookup = std::function<Value(std::uint32_t field)>;

  /// Blank text keeps everything. Throws UsageError for bad syntax or an unknown field.
  Filter(std::string_view text, std::span<const Field> fields);

  [[nodiscard]] bool keeps_all() const { return root_ == nullptr; }

  [[nodiscard]] bool keeps(const Lookup& value_of) const;

 private:
  std::shared_ptr<const FilterNode> root_;
};

/// Text that spells a number counts as one, since OpenStreetMap and CSV files hold nothing but text. The
/// wide type keeps 64-bit integers apart.
std::optional<long double> number_of(const Value& value);

}  // namespace mullion::detail
