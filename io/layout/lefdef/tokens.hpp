// The words of a LEF or DEF file. Keywords may be in any letter case, and `#` starts a comment.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

namespace mullion::detail::layout {

/// Cheap to copy, for looking ahead. It throws InputError without the place, which `line` gives.
class Tokens {
 public:
  explicit Tokens(std::string_view text) : text_(text) { advance(); }

  [[nodiscard]] bool at_end() const { return next_.empty(); }
  [[nodiscard]] std::string_view peek() const { return next_; }

  /// Whether the next word is this one, which is given in capitals.
  [[nodiscard]] bool next_is(std::string_view keyword) const;
  [[nodiscard]] bool next_is(std::initializer_list<std::string_view> keywords) const;

  /// Takes the next word if `next_is` holds.
  bool take(std::string_view keyword) { return next_is(keyword) && !word().empty(); }
  bool take(std::initializer_list<std::string_view> keywords) { return next_is(keywords) && !word().empty(); }
  void expect(std::string_view keyword);

  std::string_view word();
  /// Without quotes and the backslashes that escape characters, in UTF-8.
  std::string name();
  /// The name of a layer, a via or a rule, which is copied or looked up for every shape, and so must be
  /// short.
  std::string short_name();
  double number();
  /// A whole number that isn't negative.
  std::uint32_t count();

  /// Takes all up to the next semicolon, and that too. A line that starts with one of the keywords is
  /// taken for a statement that would be lost, and refused.
  void skip_statement(std::initializer_list<std::string_view> keywords = {});
  /// The same where the next word is unknown, and may open a section that is empty and ends with that word.
  void skip_unknown();
  /// The same for free text, in which quotes and `#` mean nothing.
  void skip_free_text();
  /// Takes all up to `first`, followed by `second` unless that is empty, and those too.
  void skip_past(std::string_view first, std::string_view second = {});

  /// Throws an InputError that says what was expected, and what was found.
  [[noreturn]] void unexpected(std::string_view expected);

  [[nodiscard]] std::size_t position() const { return position_; }
  /// That of the word last taken, from 1.
  [[nodiscard]] std::size_t line() const;

 private:
  void advance();
  [[nodiscard]] std::size_t end_of_word(std::size_t start) const;

  std::string_view text_;
  std::string_view next_;
  std::size_t position_ = 0;    ///< Just after `next_`.
  std::size_t taken_from_ = 0;  ///< The start of the word before it.
};

}  // namespace mullion::detail::layout
