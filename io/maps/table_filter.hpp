// What --layer, --where and --fields make of a map's tables.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "io/maps/map.hpp"
#include "io/source/filter.hpp"

namespace mullion::detail {

class TableFilter {
 public:
  /// Throws UsageError for an unknown layer or field, or an option that is for layouts.
  TableFilter(const Map& map, const QueryOptions& options);

  /// The positions of the chosen tables in the map.
  [[nodiscard]] std::span<const std::size_t> tables() const { return tables_; }

  /// The chosen fields of all those tables.
  [[nodiscard]] const std::vector<Field>& fields() const { return fields_; }

  [[nodiscard]] bool keeps_all_features() const { return where_.keeps_all(); }

  /// Whether --where keeps a row of the map's table at that position.
  [[nodiscard]] bool keeps(std::size_t table, std::span<const Property> row) const;

  /// Turns a row's properties into the chosen ones, as positions in `fields()`.
  void project(std::size_t table, std::vector<Property>& row) const;

  /// A table with only the chosen features and fields. It shares the blobs and trees if that is all of it.
  [[nodiscard]] Table subset(std::size_t table) const;

 private:
  static constexpr std::uint32_t dropped = UINT32_MAX;

  const Map& map_;
  std::vector<std::size_t> tables_;
  /// For each table of the map, where its fields are among those of all chosen tables.
  std::vector<std::vector<std::uint32_t>> united_positions_;
  /// For each of those, its position in `fields_`. Unset without --fields.
  std::optional<std::vector<std::uint32_t>> chosen_positions_;
  std::vector<Field> fields_;
  Filter where_{"", {}};
};

}  // namespace mullion::detail
