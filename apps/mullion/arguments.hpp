// The flags of a subcommand, declared as data and parsed by Boost.Program_options.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "io/flags/flag_values.hpp"

namespace mullion::cli {

struct Flag {
  std::string name;   ///< Long, then perhaps a comma and a letter.
  std::string value;  ///< How the help shows it. Empty for a switch.
  std::string help;
  bool repeats = false;
  std::string choices = {};  ///< The words that the shell offers as its value.

  [[nodiscard]] std::string long_name() const { return name.substr(0, name.find(',')); }
  [[nodiscard]] std::string letter() const { return name == long_name() ? "" : name.substr(name.size() - 1); }
};

struct FlagGroup {
  std::string title;
  std::vector<Flag> flags;
};

/// Whatever makes no sense is a UsageError.
class Arguments : public detail::FlagValues {
 public:
  Arguments(std::span<const FlagGroup> groups, const std::vector<std::string>& words);
};

std::string describe_flags(std::span<const FlagGroup> groups);

}  // namespace mullion::cli
