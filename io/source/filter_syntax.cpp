#include "io/source/filter_syntax.hpp"

#include <fmt/core.h>

#include <utility>

#include "io/source/fields.hpp"
#include "io/text/strings.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

using Kind = FilterNode::Kind;

/// Colons occur in OpenStreetMap's keys, and bytes above ASCII are letters of other alphabets.
bool is_name_character(char c) {
  return is_letter(c) || is_digit(c) || c == '_' || c == ':' || static_cast<unsigned char>(c) >= 0x80;
}

FilterNode negated(FilterNode node) {
  FilterNode negation{Kind::negation};
  negation.children.push_back(std::move(node));
  return negation;
}

class Parser {
 public:
  Parser(std::string_view text, std::span<const Field> fields) : rest_(trimmed(text)), fields_(fields) {}

  FilterNode parse() {
    FilterNode root = disjunction(0);
    if (!rest_.empty()) fail("AND, OR or the end");
    return root;
  }

 private:
  FilterNode disjunction(int depth) {
    FilterNode node{Kind::any};
    do node.children.push_back(conjunction(depth));
    while (take_keyword("or"));
    return node;
  }

  FilterNode conjunction(int depth) {
    FilterNode node{Kind::all};
    do node.children.push_back(factor(depth));
    while (take_keyword("and"));
    return node;
  }

  FilterNode factor(int depth) {
    if (depth > max_filter_depth) {
      throw UsageError(fmt::format("--where: the expression nests more than {} deep", max_filter_depth));
    }
    if (take_keyword("not")) return negated(factor(depth + 1));
    if (!take("(")) return predicate(operand());
    FilterNode node = disjunction(depth + 1);
    if (!take(")")) fail("a closing parenthesis");
    return node;
  }

  FilterNode predicate(const Operand& left) {
    const auto compare = [&](Kind kind) { return FilterNode{kind, {}, {left, operand()}}; };
    if (take("<>") || take("!=")) return negated(compare(Kind::in));
    if (take("<=")) return negated(compare(Kind::greater));
    if (take(">=")) return negated(compare(Kind::less));
    if (take("<")) return compare(Kind::less);
    if (take(">")) return compare(Kind::greater);
    if (take("==") || take("=")) return compare(Kind::in);
    const bool is_null_test = take_keyword("is");
    const bool is_negated = take_keyword("not");
    FilterNode node = is_null_test ? null_test(left) : membership(left);
    return is_negated ? negated(std::move(node)) : node;
  }

  FilterNode null_test(const Operand& left) {
    if (!take_keyword("null")) fail("NULL");
    return {Kind::is_null, {}, {left}};
  }

  FilterNode membership(const Operand& left) {
    if (take_keyword("like")) return {Kind::like, {}, {left, operand()}};
    if (take_keyword("between")) {
      FilterNode outside{Kind::any};
      outside.children.push_back({Kind::less, {}, {left, operand()}});
      if (!take_keyword("and")) fail("AND");
      outside.children.push_back({Kind::greater, {}, {left, operand()}});
      return negated(std::move(outside));
    }
    if (!take_keyword("in")) fail("a comparison, IN, LIKE, BETWEEN or IS NULL");
    if (!take("(")) fail("a list in parentheses");
    FilterNode node{Kind::in, {}, {left}};
    do node.operands.push_back(operand());
    while (take(","));
    if (!take(")")) fail("a comma or a closing parenthesis");
    return node;
  }

  Operand operand() {
    if (rest_.starts_with('\'')) return quoted();
    if (rest_.starts_with('"')) return field(quoted());
    if (take_keyword("true")) return true;
    if (take_keyword("false")) return false;
    if (take_keyword("null")) throw UsageError("--where: compare with null by IS NULL or IS NOT NULL");
    if (rest_.find_first_of("0123456789+-.") == 0) return number();
    const std::string_view name = word();
    if (name.empty()) fail("a field, a number or 'text'");
    skip(name.size());
    return field(name);
  }

  [[nodiscard]] FieldReference field(std::string_view name) const {
    return {find_field(fields_, name, "--where")};
  }

  Operand number() {
    const std::string_view text = rest_.substr(0, rest_.find_first_of(" \t\r\n,()<>=!"));
    const auto integer = parse_integer(text);
    const auto real = parse_real(text);
    if (!real) fail("a number, or text in single quotes");
    skip(text.size());
    return integer ? Operand(*integer) : Operand(*real);
  }

  /// A doubled quote stands for itself.
  std::string quoted() {
    const char quote = rest_.front();
    std::string text;
    for (std::size_t i = 1; i < rest_.size(); ++i) {
      if (rest_[i] == quote && (++i == rest_.size() || rest_[i] != quote)) {
        skip(i);
        return text;
      }
      text += rest_[i];
    }
    throw UsageError(fmt::format("--where: the closing quote of {} is missing", rest_));
  }

  [[nodiscard]] std::string_view word() const {
    return {rest_.begin(), std::find_if_not(rest_.begin(), rest_.end(), is_name_character)};
  }

  bool take(std::string_view symbol) {
    if (!rest_.starts_with(symbol)) return false;
    skip(symbol.size());
    return true;
  }

  bool take_keyword(std::string_view keyword) {
    if (lower_case(word()) != keyword) return false;
    skip(keyword.size());
    return true;
  }

  void skip(std::size_t size) { rest_ = trimmed(rest_.substr(size)); }

  [[noreturn]] void fail(std::string_view expected) const {
    if (rest_.empty()) throw UsageError(fmt::format("--where: expected {} at the end", expected));
    throw UsageError(fmt::format("--where: expected {} at: {}", expected, rest_));
  }

  std::string_view rest_;
  std::span<const Field> fields_;
};

}  // namespace

FilterNode parse_filter(std::string_view text, std::span<const Field> fields) {
  return Parser(text, fields).parse();
}

}  // namespace mullion::detail
