// Comparing keywords as people type them.
#pragma once

#include <algorithm>
#include <string_view>

#include "io/text/strings.hpp"

namespace mullion::detail {

inline bool equals_in_any_case(std::string_view a, std::string_view b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](char c, char d) { return c == d || (is_letter(c) && (c ^ d) == 'a' - 'A'); });
}

}  // namespace mullion::detail
