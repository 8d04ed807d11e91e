// The command's flags as text, by their long names. Python's keyword arguments take the same way, so both
// have the same meanings and the same messages.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace mullion::detail {

/// Whatever makes no sense is a UsageError.
class FlagValues {
 public:
  using Values = std::map<std::string, std::vector<std::string>>;

  explicit FlagValues(Values values = {}) : values_(std::move(values)) {}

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

 protected:
  static constexpr const char* positional = "source";

  [[nodiscard]] std::string as_typed(const std::string& flag) const;

  Values values_;
  std::map<std::string, std::string> spellings_;  ///< Of those that were given by their letter.
};

}  // namespace mullion::detail
