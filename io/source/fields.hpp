// Fields by their names.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "io/source/hit.hpp"

namespace mullion::detail {

/// The position of the field with this name, or failing that of the only one that differs from it in letter
/// case alone. Otherwise a UsageError that starts with `option` and lists the fields.
std::uint32_t find_field(std::span<const Field> fields, std::string_view name, std::string_view option);

/// Frees a name for a property that a query adds: a field that has it gets underscores appended.
void vacate_name(std::span<Field> fields, const std::string& name);

}  // namespace mullion::detail
