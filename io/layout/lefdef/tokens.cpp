#include "io/layout/lefdef/tokens.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"
#include "mullion/error.hpp"

namespace mullion::detail::layout {
namespace {

bool starts_coordinate(char c) { return is_digit(c) || c == '-' || c == '*' || c == '.'; }

}  // namespace

bool Tokens::next_is(std::string_view keyword) const {
  return std::equal(next_.begin(), next_.end(), keyword.begin(), keyword.end(), [](char c, char wanted) {
    return c == wanted || (is_letter(c) && (c & ~0x20) == wanted);
  });
}

bool Tokens::next_is(std::initializer_list<std::string_view> keywords) const {
  return std::any_of(keywords.begin(), keywords.end(),
                     [&](std::string_view keyword) { return next_is(keyword); });
}

void Tokens::expect(std::string_view keyword) {
  if (!take(keyword)) unexpected(fmt::format("'{}'", keyword));
}

std::string_view Tokens::word() {
  if (at_end()) throw InputError("the file is truncated: it ends within a statement or section");
  const std::string_view taken = next_;
  taken_from_ = position_ - taken.size();
  advance();
  return taken;
}

std::string Tokens::name() {
  if (next_is(";")) unexpected("a name");
  std::string_view raw = word();
  if (raw.size() >= 2 && raw.front() == '"' && raw.back() == '"') raw = raw.substr(1, raw.size() - 2);
  std::string name;
  for (std::size_t i = 0; i < raw.size(); ++i)
    name += raw[i] == '\\' && i + 1 < raw.size() ? raw[++i] : raw[i];
  return is_ascii(name) ? name : valid_utf8(name);
}

std::string Tokens::short_name() {
  constexpr std::size_t longest = 512;
  if (next_.size() > longest) unexpected(fmt::format("a name of at most {} bytes", longest));
  return name();
}

double Tokens::number() {
  const std::optional<double> value = parse_real(next_);
  if (!value) unexpected("a number");
  word();
  return *value;
}

std::uint32_t Tokens::count() {
  const std::optional<std::int64_t> value = parse_integer(next_);
  if (!value || *value < 0 || *value > INT32_MAX) unexpected("a count");
  word();
  return static_cast<std::uint32_t>(*value);
}

void Tokens::skip_statement(std::initializer_list<std::string_view> keywords) {
  do {
    const std::string_view since_last = text_.substr(taken_from_, position_ - taken_from_);
    if (next_is(keywords) && since_last.find_first_of("\r\n") != std::string_view::npos) unexpected("';'");
  } while (word() != ";");
}

void Tokens::skip_unknown() {
  const std::string_view keyword = word();
  if (keyword == ";") return;
  const std::string_view name = next_;
  while (!take(";")) {
    if (!take("END")) {
      word();
    } else if (take(keyword) || (name != "END" && take(name))) {
      return;
    }
  }
}

void Tokens::skip_free_text() {
  position_ = std::min(text_.find(';', taken_from_), text_.size());
  advance();
  word();
}

void Tokens::skip_past(std::string_view first, std::string_view second) {
  while (true) {
    if (!take(first)) {
      word();
    } else if (second.empty() || take(second)) {
      return;
    }
  }
}

void Tokens::unexpected(std::string_view expected) {
  if (position_ == text_.size() && !next_is(";")) word();  // The last word is likely cut in two.
  throw InputError(fmt::format("expected {}, but found '{}'", expected, valid_utf8(word().substr(0, 60))));
}

std::size_t Tokens::line() const {
  const std::string_view before = text_.substr(0, taken_from_);
  const auto ends = [&](char c) {
    return static_cast<std::size_t>(std::count(before.begin(), before.end(), c));
  };
  return 1 + std::max(ends('\n'), ends('\r'));
}

void Tokens::advance() {
  while (position_ < text_.size() && (is_space(text_[position_]) || text_[position_] == '#')) {
    position_ = text_[position_] == '#' ? std::min(text_.find_first_of("\r\n", position_), text_.size())
                                        : position_ + 1;
  }
  const std::size_t start = position_;
  if (start < text_.size()) position_ = end_of_word(start);
  next_ = text_.substr(start, position_ - start);
}

// The specification wants spaces around semicolons and parentheses, but people leave them out.
std::size_t Tokens::end_of_word(std::size_t start) const {
  const char first = text_[start];
  const char second = start + 1 < text_.size() ? text_[start + 1] : ' ';
  if (first == ';' || first == ')' || (first == '(' && starts_coordinate(second))) return start + 1;
  const bool quoted = first == '"';
  bool numeric = true;
  for (std::size_t i = quoted ? start + 1 : start; i < text_.size(); ++i) {
    const char c = text_[i];
    if (quoted && c == '"') return i + 1;
    if (!quoted && (is_space(c) || c == ';' || (c == ')' && numeric))) return i;
    numeric = numeric && starts_coordinate(c);
    if (c == '\\' && i + 1 < text_.size() && text_[i + 1] != '\n' && text_[i + 1] != '\r') ++i;
  }
  return text_.size();
}

}  // namespace mullion::detail::layout
