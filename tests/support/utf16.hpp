// Text as Windows saves it under the name "Unicode".
#pragma once

#include <string>
#include <string_view>

namespace mullion {

/// Little-endian, with a byte-order mark.
inline std::string utf16(std::string_view ascii) {
  std::string wide = "\xff\xfe";
  for (const char c : ascii) wide += {c, '\0'};
  return wide;
}

}  // namespace mullion
