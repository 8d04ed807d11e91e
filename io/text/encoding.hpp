// Turning bytes into valid UTF-8, which is what all text is inside Mullion.
#pragma once

#include <iconv.h>

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "engine/storage/blob.hpp"
#include "io/source/reporter.hpp"

namespace mullion::detail {

bool is_ascii(std::string_view text);
bool is_utf8(std::string_view text);

/// The bytes if they are valid UTF-8, and otherwise their reading as Windows-1252, a superset of Latin-1.
std::string valid_utf8(std::string_view bytes);

/// Converts from one encoding. It has state, so each thread needs its own.
class Decoder {
 public:
  /// Takes names as people and .cpg files spell them: "shiftjis", "ANSI 1251", "88591", "utf8".
  static std::optional<Decoder> for_encoding(std::string_view name);

  /// Replaces the contents of `out`. Bytes that mean nothing become U+FFFD, and the result is then false.
  bool decode(std::string_view bytes, std::string& out);

 private:
  explicit Decoder(iconv_t converter) : converter_(converter, iconv_close) {}

  std::unique_ptr<void, int (*)(iconv_t)> converter_;
};

/// A text file's content without its byte-order mark, and converted if it was UTF-16 or UTF-32, with or
/// without a mark. Other bytes and line ends are left as they are. `path` is for messages.
Blob without_wide_encoding(const Blob& bytes, const std::string& path);

/// `without_wide_encoding` of `read_file`.
Blob read_text_file(const std::string& path);

/// A text file's content as valid UTF-8. Without a byte-order mark or an `encoding`, what isn't UTF-8 is read
/// as Windows-1252, with a warning.
Blob utf8_content(const Blob& bytes, const std::string& path, const std::string& encoding,
                  Reporter& reporter);

/// The start of a file as narrow text, good enough to recognise its format.
std::string narrowed_start(std::string_view bytes, std::size_t size);

}  // namespace mullion::detail
