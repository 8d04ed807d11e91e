#include "io/output/hit_schema.hpp"

#include <algorithm>

#include "io/text/strings.hpp"

namespace mullion::detail {

std::vector<Field> HitSchema::columns() const {
  const auto unused = [this](std::string name) {
    while (std::any_of(fields.begin(), fields.end(),
                       [&](const Field& f) { return lower_case(f.name) == name; })) {
      name += '_';
    }
    return name;
  };
  std::vector<Field> all;
  if (id) all.push_back({unused("id"), *id});
  if (names_layers) all.push_back({unused("layer")});
  all.insert(all.end(), fields.begin(), fields.end());
  if (window) all.push_back({window_field, *window});
  return all;
}

void HitSchema::fill_row(const Hit& hit, const Value& window_label, std::vector<Value>& row) const {
  row.clear();
  if (id) row.push_back(hit.id);
  if (names_layers) row.emplace_back(hit.layer);
  const std::size_t first_field = row.size();
  row.resize(first_field + fields.size());
  for (const auto& [field, value] : hit.properties) row[first_field + field] = value;
  if (window) row.push_back(window_label);
}

}  // namespace mullion::detail
