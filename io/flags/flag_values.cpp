#include "io/flags/flag_values.hpp"

#include <fmt/core.h>

#include "io/text/strings.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {

std::vector<std::string> FlagValues::all(const std::string& flag) const {
  return has(flag) ? values_.at(flag) : std::vector<std::string>();
}

std::string FlagValues::text(const std::string& flag) const {
  return all(flag).empty() ? "" : all(flag).front();
}

std::optional<std::uint64_t> FlagValues::number(const std::string& flag, std::int64_t least,
                                                std::int64_t most) const {
  if (!has(flag)) return std::nullopt;
  const std::optional<std::int64_t> value = parse_integer(text(flag));
  if (value && least <= *value && *value <= most) return *value;
  throw UsageError(fmt::format("{} {}: expected a whole number from {}{}", as_typed(flag), text(flag), least,
                               most == INT64_MAX ? "" : fmt::format(" to {}", most)));
}

void FlagValues::allow_one_of(const std::vector<std::string>& flags) const {
  const std::string* given = nullptr;
  for (const std::string& flag : flags) {
    if (!has(flag)) continue;
    if (given != nullptr) throw UsageError(fmt::format("--{} and --{} exclude each other", *given, flag));
    given = &flag;
  }
}

std::string FlagValues::as_typed(const std::string& flag) const {
  return spellings_.contains(flag) ? spellings_.at(flag) : "--" + flag;
}

}  // namespace mullion::detail
