// Matching text against a pattern, as SQL's LIKE and a shell's globs do.
#pragma once

#include <cstddef>
#include <string_view>

namespace mullion::detail {

/// `many` stands for any characters and `one` for a single one; all else, brackets too, for itself.
inline bool matches_wildcards(std::string_view text, std::string_view pattern, char many = '*',
                              char one = '?') {
  const auto next_character = [&](std::size_t at) {
    do ++at;
    while (at < text.size() && (static_cast<unsigned char>(text[at]) & 0xc0) == 0x80);
    return at;
  };
  // Only the last `many` is ever retried, which keeps the time at most quadratic.
  std::size_t t = 0;
  std::size_t p = 0;
  std::size_t retry_text = 0;
  std::size_t retry_pattern = 0;
  while (t < text.size()) {
    if (p < pattern.size() && pattern[p] == many) {
      retry_pattern = ++p;
      retry_text = t;
    } else if (p < pattern.size() && (pattern[p] == one || pattern[p] == text[t])) {
      t = pattern[p++] == one ? next_character(t) : t + 1;
    } else if (retry_pattern > 0) {
      p = retry_pattern;
      t = retry_text = next_character(retry_text);
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of(many, p) == std::string_view::npos;
}

}  // namespace mullion::detail
