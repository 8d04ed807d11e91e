#include "io/source/fields.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/text/strings.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {

std::uint32_t find_field(std::span<const Field> fields, std::string_view name, std::string_view option) {
  std::vector<std::string> names;
  std::vector<std::uint32_t> alike;
  for (std::uint32_t i = 0; i < fields.size(); ++i) {
    if (fields[i].name == name) return i;
    if (lower_case(fields[i].name) == lower_case(name)) alike.push_back(i);
    names.push_back(fields[i].name);
  }
  if (alike.size() == 1) return alike.front();
  throw UsageError(fmt::format("{}: there is no field \"{}\"{}; the fields are: {}", option, name,
                               option == "--where" ? " (text goes in 'single quotes')" : "", listed(names)));
}

void vacate_name(std::span<Field> fields, const std::string& name) {
  const auto holder =
      std::find_if(fields.begin(), fields.end(), [&](const Field& f) { return f.name == name; });
  if (holder == fields.end()) return;
  std::string free_name = name;
  while (std::any_of(fields.begin(), fields.end(), [&](const Field& f) { return f.name == free_name; })) {
    free_name += '_';
  }
  holder->name = free_name;
}

}  // namespace mullion::detail
