// Writes OASIS for a test, with a grid step of one micrometre.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace mullion::detail::layout::oasis_bytes {

/// Bytes that are made from unsigned integers and strings, as OASIS codes them.
struct Code {
  std::string bytes;

  Code(int number) {
    for (; number >= 0x80; number >>= 7) bytes += static_cast<char>(0x80 | (number & 0x7f));
    bytes += static_cast<char>(number);
  }
  Code(const char* text) : Code(std::string_view(text)) {}
  Code(std::string_view text) : bytes(Code(static_cast<int>(text.size())).bytes + std::string(text)) {}
  Code(std::initializer_list<Code> parts) {
    for (const Code& part : parts) bytes += part.bytes;
  }
};

inline Code raw(std::string_view bytes) {
  Code code(0);
  code.bytes = bytes;
  return code;
}

/// The byte that tells which fields a record has.
inline Code info(int bits) { return raw(std::string(1, static_cast<char>(bits))); }
inline Code sign(int value) { return value < 0 ? 1 - 2 * value : 2 * value; }
inline Code delta(int x, int y) { return {x < 0 ? 3 - 4 * x : 1 + 4 * x, sign(y)}; }

/// A CBLOCK that holds one stored block of DEFLATE.
inline Code compressed(const Code& records) {
  const auto size = static_cast<int>(records.bytes.size());
  const Code deflated{1, info(size), 0, info(~size), info(0xff), raw(records.bytes)};
  return {34, 0, size, std::string_view(deflated.bytes)};
}

inline std::string file(const Code& records) {
  const std::string padding(252, '\0');
  return Code{raw("%SEMI-OASIS\r\n"),    1, "1.0", 0, 1, 0, raw(padding.substr(0, 12)), records, 2,
              std::string_view(padding), 0}
      .bytes;
}

/// From (0, 0) to (4, 2) on 1/0.
inline Code rectangle() { return {20, info(0x7b), 1, 0, 4, 2, 0, 0}; }

}  // namespace mullion::detail::layout::oasis_bytes
