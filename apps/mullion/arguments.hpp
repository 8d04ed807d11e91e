// The flags of a subcommand, declared as data and parsed by Boost.Program_options.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace mullion::cli {

struct Flag {
  std::string name;   ///< Long, then perhaps a comma and a letter.
  std::string value;  ///< How the help shows it. Empty for a switch.
  std::string help;
  bool repeats = false;
};

struct FlagGroup {
  std::string title;
  std::vector<Flag> flags;
};

/// Whatever makes no sense is a UsageError.
class Arguments {
 public:
  Arguments(std::span<const FlagGroup> groups, const std::vector<std::string>& words);

  /// The words that belong to no flag.
  [[nodiscard]] std::vector<std::string> sources() const { return all(positional); }

  [[nodiscard]] bool has(const std::string& flag) const { return values_.contains(flag); }
  [[nodiscard]] std::vector<std::string> all(const std::string& flag) const;

  /// Empty if the flag isn't given.
  [[nodiscard]] std::string text(const std::string& flag) const;

  [[nodiscard]] std::optional<std::uint64_t> number(const std::string& flag, std::int64_t least,
                                                    std::int64_t most = INT64_MAX) const;

  /// Refuses more than one of these flags.
  void allow_one_of(const std::vector<std::string>& flags) const;

 private:
  static constexpr const char* positional = "source";

  std::map<std::string, std::vector<std::string>> values_;
};

std::string describe_flags(std::span<const FlagGroup> groups);

}  // namespace mullion::cli
