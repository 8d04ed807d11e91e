#include "io/text/encoding.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <utility>
#include <vector>

#include "io/files/input_file.hpp"
#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

using namespace std::string_view_literals;

/// The length of the well-formed sequence that `text` starts with, or 0 (Unicode 15, table 3-7).
std::size_t sequence_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  const unsigned lead = byte(0);
  if (lead < 0x80) return 1;
  const std::size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  if (lead < 0xc2 || lead > 0xf4 || text.size() < length) return 0;
  const unsigned low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  const unsigned high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
  if (byte(1) < low || byte(1) > high) return 0;
  for (std::size_t i = 2; i < length; ++i) {
    if ((byte(i) & 0xc0) != 0x80) return 0;
  }
  return length;
}

std::string iconv_name(std::string_view name) {
  std::string key;
  for (const char c : lower_case(name)) {
    if (is_digit(c) || is_letter(c)) key += c;
  }
  for (const std::string_view prefix : {"ansi", "oem", "windows", "win", "cp", "iso"}) {
    if (key.starts_with(prefix) && key.size() > prefix.size() && is_digit(key[prefix.size()])) {
      key.erase(0, prefix.size());
    }
  }
  // Files that name an East Asian standard are written in Microsoft's superset of it.
  constexpr std::array<std::pair<std::string_view, std::string_view>, 9> aliases{{{"utf8", "UTF-8"},
                                                                                  {"65001", "UTF-8"},
                                                                                  {"shiftjis", "CP932"},
                                                                                  {"sjis", "CP932"},
                                                                                  {"big5", "CP950"},
                                                                                  {"gb2312", "GBK"},
                                                                                  {"euckr", "CP949"},
                                                                                  {"latin1", "ISO-8859-1"},
                                                                                  {"ansi", "CP1252"}}};
  for (const auto& [alias, known] : aliases) {
    if (key == alias) return std::string(known);
  }
  if (key.empty() || !std::all_of(key.begin(), key.end(), is_digit)) return std::string(trimmed(name));
  if (key.starts_with("8859")) return "ISO-8859-" + key.substr(4);
  if (key.size() == 5 && key.starts_with("2859")) return "ISO-8859-" + key.substr(4);
  return "CP" + key;
}

struct Marking {
  std::string_view encoding;  ///< Empty for narrow text.
  std::size_t mark_size = 0;
};

Marking marking_of(std::string_view bytes) {
  if (bytes.starts_with("\xef\xbb\xbf")) return {"", 3};
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return {"UTF-32LE", 4};
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return {"UTF-32BE", 4};
  if (bytes.starts_with("\xff\xfe")) return {"UTF-16LE", 2};
  if (bytes.starts_with("\xfe\xff")) return {"UTF-16BE", 2};
  // Without a mark, the formats that we read start with ASCII, whose upper bytes are zero.
  if (bytes.size() < 4) return {};
  const auto is_text = [&](std::size_t i) { return bytes[i] >= ' ' || is_space(bytes[i]); };
  if (is_text(0) && bytes[1] == 0 && is_text(2) && bytes[3] == 0) return {"UTF-16LE"};
  if (bytes[0] == 0 && is_text(1) && bytes[2] == 0 && is_text(3)) return {"UTF-16BE"};
  return {};
}

Decoder required_decoder(std::string_view name) {
  std::optional<Decoder> decoder = Decoder::for_encoding(name);
  if (!decoder) throw Error(fmt::format("this system's iconv can't convert from {}", name));
  return std::move(*decoder);
}

/// As when a line from elsewhere was pasted into it.
bool is_mostly_utf8(std::string_view text) {
  std::ptrdiff_t lead = 0;
  while (!text.empty()) {
    const std::size_t length = sequence_length(text);
    lead += length > 1 ? 1 : length == 0 ? -1 : 0;
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return lead > 0;
}

std::string with_stray_bytes_mended(std::string_view text) {
  std::string mended;
  while (!text.empty()) {
    const std::size_t length = sequence_length(text);
    if (length == 0) mended += valid_utf8(text.substr(0, 1));
    mended += text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return mended;
}

}  // namespace

bool is_ascii(std::string_view text) {
  unsigned char all = 0;
  for (const char c : text) all |= static_cast<unsigned char>(c);
  return all < 0x80;
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    const std::string_view block = text.substr(0, 16);
    const std::size_t length = is_ascii(block) ? block.size() : sequence_length(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

std::string valid_utf8(std::string_view bytes) {
  if (is_utf8(bytes)) return std::string(bytes);
  thread_local Decoder western = required_decoder("CP1252");
  std::string text;
  western.decode(bytes, text);
  return text;
}

std::optional<Decoder> Decoder::for_encoding(std::string_view name) {
  const std::string known = iconv_name(name);
  if (known.empty()) return std::nullopt;  // To iconv that would mean the locale's encoding.
  iconv_t converter = iconv_open("UTF-8", known.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  return Decoder(converter);
}

bool Decoder::decode(std::string_view bytes, std::string& out) {
  out.clear();
  bool whole = true;
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it.
  std::size_t in_left = bytes.size();
  std::array<char, 4096> piece;
  const auto convert = [&](char** from) {
    char* to = piece.data();
    std::size_t room = piece.size();
    const bool stuck = iconv(converter_.get(), from, &in_left, &to, &room) == SIZE_MAX && errno != E2BIG;
    out.append(piece.data(), to);
    return !stuck;
  };
  while (in_left > 0) {
    if (convert(&in)) continue;
    out += "\xef\xbf\xbd";
    whole = false;
    ++in;
    --in_left;
  }
  convert(nullptr);  // Some encodings hold a letter back in case an accent follows.
  return whole;
}

Blob without_wide_encoding(const Blob& bytes, const std::string& path) {
  const auto [encoding, mark_size] = marking_of(as_text(bytes));
  Blob content = bytes.part({mark_size, bytes.bytes().size() - mark_size});
  if (encoding.empty()) return content;
  const auto text = std::make_shared<std::string>();
  if (!required_decoder(encoding).decode(as_text(content), *text)) {
    throw InputError(
        fmt::format("{}: the file starts as {} text, but is truncated or damaged", path, encoding));
  }
  return {text, std::as_bytes(std::span(*text))};
}

Blob read_text_file(const std::string& path) { return without_wide_encoding(read_file(path), path); }

Blob utf8_content(const Blob& bytes, const std::string& path, const std::string& encoding,
                  Reporter& reporter) {
  Blob content = without_wide_encoding(bytes, path);
  const bool is_marked = content.bytes().data() != bytes.bytes().data();
  if ((encoding.empty() || is_marked) && is_utf8(as_text(content))) return content;
  const auto text = std::make_shared<std::string>();
  if (encoding.empty() && is_mostly_utf8(as_text(content))) {
    *text = with_stray_bytes_mended(as_text(content));
    reporter.warn(fmt::format("{}: bytes that aren't UTF-8, like the rest, were read as Windows-1252", path));
    return {text, std::as_bytes(std::span(*text))};
  }
  if (encoding.empty()) {
    reporter.warn(
        fmt::format("{}: the text isn't UTF-8, and was read as Windows-1252; if that is wrong, save "
                    "it as UTF-8 or, for a map, give --encoding",
                    path));
  }
  if (!required_decoder(encoding.empty() ? "CP1252" : encoding).decode(as_text(content), *text)) {
    reporter.warn(fmt::format("{}: bytes that mean nothing in that encoding were replaced by U+FFFD", path));
  }
  return {text, std::as_bytes(std::span(*text))};
}

std::string narrowed_start(std::string_view bytes, std::size_t size) {
  const auto [encoding, mark_size] = marking_of(bytes);
  std::string text(bytes.substr(mark_size, size));
  if (!encoding.empty()) std::erase(text, '\0');
  return text;
}

}  // namespace mullion::detail
