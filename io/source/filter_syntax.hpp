// The syntax tree of a --where expression, and its parser.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "io/source/hit.hpp"

namespace mullion::detail {

/// Parentheses and NOTs nest no deeper than this.
inline constexpr int max_filter_depth = 100;

struct FieldReference {
  std::uint32_t position;
};

using Operand = std::variant<FieldReference, bool, std::int64_t, double, std::string>;

struct FilterNode {
  /// `all`, `any` and `negation` have children, and the others operands. `in` compares its first operand with
  /// the rest.
  enum class Kind { all, any, negation, in, less, greater, like, is_null };

  Kind kind;
  std::vector<FilterNode> children = {};
  std::vector<Operand> operands = {};
};

/// Throws a UsageError that names the place.
FilterNode parse_filter(std::string_view text, std::span<const Field> fields);

}  // namespace mullion::detail
