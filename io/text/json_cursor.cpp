#include "io/text/json_cursor.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"
#include "mullion/error.hpp"

namespace mullion::detail {
namespace {

/// By the grammar of RFC 8259, so that the text can be written out again as it is.
bool is_json_number(std::string_view text) {
  const auto take = [&](char a, char b) {
    const bool found = text.starts_with(a) || text.starts_with(b);
    if (found) text.remove_prefix(1);
    return found;
  };
  const auto take_digits = [&] {
    const auto count =
        static_cast<std::size_t>(std::find_if_not(text.begin(), text.end(), is_digit) - text.begin());
    text.remove_prefix(count);
    return count > 0;
  };
  take('-', '-');
  if (!take('0', '0') && !take_digits()) return false;
  if (take('.', '.') && !take_digits()) return false;
  if (take('e', 'E')) {
    take('+', '-');
    if (!take_digits()) return false;
  }
  return text.empty();
}

void append_utf8(std::string& out, unsigned code) {
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out += static_cast<char>(tail == 0 ? code : (0xff80U >> tail | code >> (6 * tail)));
  for (int i = tail - 1; i >= 0; --i) out += static_cast<char>(0x80 | (code >> (6 * i) & 0x3f));
}

/// The UTF-16 unit of the escape that `text` starts with, if it does.
std::optional<unsigned> unit_of(std::string_view text) {
  unsigned unit = 0;
  if (text.size() < 6 || !text.starts_with("\\u")) return std::nullopt;
  if (std::from_chars(text.data() + 2, text.data() + 6, unit, 16).ptr != text.data() + 6) return std::nullopt;
  return unit;
}

std::string_view kind_of_value(char first) {
  if (first == '[') return "an array";
  if (first == '{') return "an object";
  if (first == '"') return "text in quotes";
  return first == 'n' ? "null" : is_digit(first) || first == '-' ? "a number" : "what stands here";
}

}  // namespace

bool is_non_finite(std::string_view word) {
  return word == "NaN" || word == "Infinity" || word == "-Infinity";
}

std::string_view JsonCursor::key(std::string& unescaped) {
  const std::string_view name = string(unescaped);
  expect(':');
  return name;
}

std::string_view JsonCursor::raw_string() {
  if (peek() != '"') fail_expecting("text in double quotes");
  const char* const first = at_;
  for (const char* c = first + 1; c < end_; ++c) {
    if (*c == '"') {
      at_ = c + 1;
      return {first, at_};
    }
    if (*c == '\\' && ++c == end_) break;
  }
  fail("a quote is never closed; the file may be truncated");
}

std::string_view JsonCursor::string(std::string& unescaped) {
  std::string_view rest = raw_string();
  rest = rest.substr(1, rest.size() - 2);
  std::size_t escape = rest.find('\\');
  if (escape == std::string_view::npos) return rest;
  unescaped.clear();
  for (; escape != std::string_view::npos; escape = rest.find('\\')) {
    unescaped += rest.substr(0, escape);
    rest.remove_prefix(escape);
    append_utf8(unescaped, code_point(rest));
  }
  return unescaped += rest;
}

/// Takes one escape, or a pair of surrogates, off the front. Half a pair is U+FFFD.
unsigned JsonCursor::code_point(std::string_view& rest) const {
  if (const std::size_t i = std::string_view("\"\\/bfnrt").find(rest[1]); i != std::string_view::npos) {
    rest.remove_prefix(2);
    return static_cast<unsigned char>("\"\\/\b\f\n\r\t"[i]);
  }
  const std::optional<unsigned> high = unit_of(rest);
  if (!high) fail("the text before this place has a backslash that starts no escape");
  rest.remove_prefix(6);
  if (*high < 0xd800 || *high > 0xdfff) return *high;
  const unsigned low = unit_of(rest).value_or(0);
  if (*high > 0xdbff || low < 0xdc00 || low > 0xdfff) return 0xfffd;
  rest.remove_prefix(6);
  return 0x10000 + ((*high - 0xd800) << 10) + (low - 0xdc00);
}

double JsonCursor::number() {
  peek();
  double value = 0;
  const auto [end, error] = fast_float::from_chars(at_, end_, value);
  if (error == std::errc::invalid_argument) fail_expecting("a number");
  at_ = end;
  return value;
}

std::string_view JsonCursor::word() {
  peek();
  const auto is_part = [](char c) { return is_digit(c) || is_letter(c) || c == '.' || c == '-' || c == '+'; };
  const std::string_view text(at_, std::find_if_not(at_, end_, is_part));
  if (!is_json_number(text) && text != "null" && text != "true" && text != "false" && !is_non_finite(text)) {
    fail_expecting("a value");
  }
  at_ += text.size();
  return text;
}

void JsonCursor::skip() {
  switch (peek()) {
    case '{':
      return members([this](std::string_view /*key*/) { skip(); });
    case '[':
      return elements([this] { skip(); });
    case '"':
      raw_string();
      return;
    default:
      word();
  }
}

std::string_view JsonCursor::raw() {
  peek();
  const char* const first = at_;
  skip();
  return {first, at_};
}

void JsonCursor::copy(std::string& out) {
  const char open = peek();
  std::string unescaped;
  if (open == '"') return append_json_string(out, string(unescaped));
  if (open != '{' && open != '[') {
    const std::string_view text = word();
    out += is_non_finite(text) ? "null" : text;
    return;
  }
  const char close = open == '{' ? '}' : ']';
  out += open;
  sequence(open, close, [&] {
    if (open == '{') {
      append_json_string(out, key(unescaped));
      out += ':';
    }
    copy(out);
    out += ',';
  });
  if (out.back() == ',') out.pop_back();
  out += close;
}

void JsonCursor::fail(std::string_view cause) const {
  const std::string_view before(start_, at_);
  const std::size_t line_start = before.rfind('\n') + 1;
  throw InputError(fmt::format("{}, line {}, column {}: {}", path_, std::count(start_, at_, '\n') + 1,
                               before.size() - line_start + 1, cause));
}

void JsonCursor::fail_expecting(std::string_view what) const {
  // A word that the end cut short is a truncation too.
  if (std::all_of(at_, end_, [](char c) { return is_letter(c) || is_digit(c) || c == '-' || c == '.'; })) {
    fail("the JSON ends too soon; the file is truncated");
  }
  // The JSON may be sound, and only not what GeoJSON has here.
  if (what == "[" || what == "{" || what == "a number") {
    fail(fmt::format("expected {}, not {}", what.size() == 1 ? kind_of_value(what.front()) : what,
                     kind_of_value(*at_)));
  }
  fail(fmt::format("this isn't valid JSON: expected {}",
                   what.size() == 1 ? fmt::format("'{}'", what) : std::string(what)));
}

void JsonCursor::fail_too_deep() const {
  fail(fmt::format("the JSON nests more than {} deep", max_json_depth));
}

}  // namespace mullion::detail
