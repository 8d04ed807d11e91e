// Reads JSON in place, a value at a time, with nothing built in between.
//
// GeoJSON as it is found needs more than a document parser gives: files past 4 GB, several documents in a
// row, numbers that keep their text, NaN as Python and GDAL write it, and errors that name a line.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace mullion::detail {

/// Arrays and objects nest no deeper than this.
inline constexpr int max_json_depth = 200;

/// Every failure is an InputError. A copy is a bookmark.
class JsonCursor {
 public:
  /// `text` is valid UTF-8. `path` is for messages. Both are borrowed.
  JsonCursor(std::string_view text, std::string_view path)
      : start_(text.data()), at_(text.data()), end_(text.data() + text.size()), path_(path) {}

  [[nodiscard]] std::size_t offset() const { return static_cast<std::size_t>(at_ - start_); }

  bool at_end() {
    peek();
    return at_ == end_;
  }

  /// The next character after white space, or 0 at the end.
  char peek() {
    while (at_ != end_ && (*at_ == ' ' || *at_ == '\n' || *at_ == '\r' || *at_ == '\t')) ++at_;
    return at_ == end_ ? '\0' : *at_;
  }

  bool take(char c) {
    if (peek() != c) return false;
    ++at_;
    return true;
  }

  void expect(char c) {
    if (!take(c)) fail_expecting({&c, 1});
  }

  /// Calls `element()`, which must read one value, for each element of an array.
  template <class Element>
  void elements(Element element) {
    sequence('[', ']', element);
  }

  /// Calls `member(key)`, which must read one value, for each member of an object.
  template <class Member>
  void members(Member member) {
    std::string unescaped;
    sequence('{', '}', [&] { member(key(unescaped)); });
  }

  /// Reads a member's name and colon. As with `string`, the result may be in `unescaped`.
  std::string_view key(std::string& unescaped);

  /// The result is borrowed from the text, or from `unescaped` if it has escapes.
  std::string_view string(std::string& unescaped);

  double number();

  /// The text of a number, true, false, null, NaN or Infinity.
  std::string_view word();

  void skip();

  /// Skips a value, and returns its text.
  std::string_view raw();

  /// Appends a value without its white space, and with null for NaN and Infinity.
  void copy(std::string& out);

  [[noreturn]] void fail(std::string_view cause) const;

 private:
  template <class Item>
  void sequence(char open, char close, Item item) {
    expect(open);
    if (++depth_ > max_json_depth) fail_too_deep();
    // A comma after the last item is a common slip, and can mean nothing else.
    while (!take(close)) {
      item();
      if (peek() != close) expect(',');
    }
    --depth_;
  }

  /// With its quotes and escapes.
  std::string_view raw_string();
  unsigned code_point(std::string_view& rest) const;
  [[noreturn]] void fail_expecting(std::string_view what) const;
  [[noreturn]] void fail_too_deep() const;

  const char* start_;
  const char* at_;
  const char* end_;
  std::string_view path_;
  int depth_ = 0;
};

/// Whether a `word` is NaN or an infinity, which JSON itself doesn't have.
bool is_non_finite(std::string_view word);

}  // namespace mullion::detail
