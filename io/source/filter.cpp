#include "io/source/filter.hpp"

#include <algorithm>
#include <compare>
#include <optional>
#include <string>

#include "io/source/filter_syntax.hpp"
#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"
#include "io/text/wildcards.hpp"

namespace mullion::detail {
namespace {

using Kind = FilterNode::Kind;

/// Ordered so that AND is the minimum and OR the maximum.
enum class Truth { no, unknown, yes };

Truth truth_of(bool holds) { return holds ? Truth::yes : Truth::no; }

bool is_null(const Value& value) { return std::holds_alternative<std::monostate>(value); }

bool is_field(const Operand& operand) { return std::holds_alternative<FieldReference>(operand); }

std::optional<std::string_view> text_of(const Value& value) {
  if (const auto* text = std::get_if<std::string_view>(&value)) return *text;
  if (const auto* json = std::get_if<JsonText>(&value)) return json->text;
  return std::nullopt;
}

/// Only a quoted constant makes text of a field that spells a number.
std::partial_ordering compare(const Value& a, const Value& b, bool are_fields) {
  const auto a_text = text_of(a);
  const auto b_text = text_of(b);
  if (a_text && b_text && !are_fields) return *a_text <=> *b_text;
  const auto a_number = number_of(a);
  const auto b_number = number_of(b);
  if (a_number && b_number) return *a_number <=> *b_number;
  return a_text && b_text ? *a_text <=> *b_text : std::partial_ordering::unordered;
}

struct OperandValue {
  const Filter::Lookup& value_of;

  Value operator()(FieldReference field) const { return value_of(field.position); }
  Value operator()(const std::string& text) const { return std::string_view(text); }
  Value operator()(auto constant) const { return constant; }
};

Truth relate(Kind kind, const Value& left, const Value& right, bool are_fields) {
  if (is_null(left) || is_null(right)) return Truth::unknown;
  if (kind == Kind::like) return truth_of(matches_wildcards(plain_text(left), plain_text(right), '%', '_'));
  const std::partial_ordering order = compare(left, right, are_fields);
  if (kind == Kind::in) return truth_of(std::is_eq(order));
  if (order == std::partial_ordering::unordered) return Truth::unknown;
  return truth_of(kind == Kind::less ? std::is_lt(order) : std::is_gt(order));
}

Truth evaluate(const FilterNode& node, const Filter::Lookup& value_of) {
  if (node.kind == Kind::negation) {
    const Truth inner = evaluate(node.children.front(), value_of);
    return inner == Truth::unknown ? inner : truth_of(inner == Truth::no);
  }
  if (node.kind == Kind::all || node.kind == Kind::any) {
    const Truth decisive = truth_of(node.kind == Kind::any);
    Truth result = truth_of(node.kind == Kind::all);
    for (const FilterNode& child : node.children) {
      const Truth truth = evaluate(child, value_of);
      if (truth == decisive) return truth;
      if (truth == Truth::unknown) result = truth;
    }
    return result;
  }
  const Value left = std::visit(OperandValue{value_of}, node.operands.front());
  if (node.kind == Kind::is_null) return truth_of(is_null(left));
  Truth result = Truth::no;
  for (std::size_t i = 1; i < node.operands.size() && result != Truth::yes; ++i) {
    const Value right = std::visit(OperandValue{value_of}, node.operands[i]);
    result = std::max(
        result, relate(node.kind, left, right, is_field(node.operands[0]) && is_field(node.operands[i])));
  }
  return result;
}

}  // namespace

std::optional<long double> number_of(const Value& value) {
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return *integer;
  if (const auto* real = std::get_if<double>(&value)) return *real;
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? 1 : 0;
  const std::string_view text = trimmed(text_of(value).value_or(""));
  if (const auto integer = parse_integer(text)) return *integer;
  return parse_real(text);
}

Filter::Filter(std::string_view text, std::span<const Field> fields) {
  if (trimmed(text).empty()) return;
  root_ = std::make_shared<const FilterNode>(parse_filter(text, fields));
}

bool Filter::keeps(const Lookup& value_of) const {
  return keeps_all() || evaluate(*root_, value_of) == Truth::yes;
}

}  // namespace mullion::detail
