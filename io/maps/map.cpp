#include "io/maps/map.hpp"

#include <algorithm>
#include <unordered_map>

#include "io/maps/value_coding.hpp"

namespace mullion::detail {

bool Repeats::has(std::uint32_t feature) const { return std::ranges::binary_search(features_, feature); }

std::uint32_t Repeats::position_of(std::uint32_t feature) const {
  return feature -
         static_cast<std::uint32_t>(std::ranges::lower_bound(features_, feature) - features_.begin());
}

std::uint32_t Repeats::feature_at(std::uint32_t position) const {
  const auto is_before = [&](const std::uint32_t& repeat) {
    return repeat - (&repeat - features_.data()) <= position;
  };
  return position +
         static_cast<std::uint32_t>(std::ranges::partition_point(features_, is_before) - features_.begin());
}

const std::string& Table::file_of(std::uint32_t feature) const {
  const auto next = std::partition_point(origins.begin(), origins.end(),
                                         [&](const Origin& origin) { return origin.first <= feature; });
  if (next == origins.begin()) throw_damaged("a feature has no origin");
  return std::prev(next)->file;
}

Value Table::read_row(std::uint32_t feature, std::vector<Property>& properties) const {
  ValueReader row(rows.at(feature));
  const Value id = row.value();
  properties.clear();
  while (!row.done()) {
    const std::uint64_t field = row.varint();
    if (field >= fields.size()) throw_damaged("a property belongs to no field");
    properties.push_back({static_cast<std::uint32_t>(field), row.value()});
  }
  return id;
}

FieldType common_type(FieldType a, FieldType b) {
  const auto is_number = [](FieldType type) { return type == FieldType::integer || type == FieldType::real; };
  if (a == b) return a;
  return is_number(a) && is_number(b) ? FieldType::real : FieldType::mixed;
}

std::vector<std::uint32_t> unite_fields(std::vector<Field>& all, std::span<const Field> more) {
  std::unordered_map<std::string, std::uint32_t> known;
  for (std::uint32_t i = 0; i < all.size(); ++i) known.emplace(all[i].name, i);
  std::vector<std::uint32_t> positions;
  for (const Field& field : more) {
    const auto [entry, is_new] = known.emplace(field.name, static_cast<std::uint32_t>(all.size()));
    if (is_new) all.push_back(field);
    all[entry->second].type = common_type(all[entry->second].type, field.type);
    positions.push_back(entry->second);
  }
  return positions;
}

}  // namespace mullion::detail
