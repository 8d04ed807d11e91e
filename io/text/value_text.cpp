#include "io/text/value_text.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "io/text/strings.hpp"

namespace mullion::detail {
namespace {

/// The eight digits of a number below 10^8, one a byte with the first lowest, by halving all lanes at once.
std::uint64_t eight_digits(std::uint64_t number) {
  const std::uint64_t fours = number / 10000 | number % 10000 << 32;
  const std::uint64_t high_twos = (fours * 10486 >> 20) & 0x0000007f0000007f;
  const std::uint64_t twos = high_twos | (fours - 100 * high_twos) << 16;
  const std::uint64_t high_ones = (twos * 103 >> 10) & 0x000f000f000f000f;
  return high_ones | (twos - 10 * high_ones) << 8;
}

void store_digits(char* out, std::uint64_t digits) {
  static_assert(std::endian::native == std::endian::little);
  digits |= 0x3030303030303030;
  std::memcpy(out, &digits, sizeof digits);
}

constexpr std::uint64_t steps_per_unit = 10'000'000;

char* write_steps(char* out, std::uint64_t steps) {
  const std::uint64_t whole = eight_digits(steps / steps_per_unit);
  const int leading_zeros = std::min(std::countr_zero(whole) / 8, 7);
  store_digits(out, whole >> (8 * leading_zeros));
  out += 8 - leading_zeros;
  // Seven digits leave the first byte free for the point.
  const std::uint64_t fraction = eight_digits(steps % steps_per_unit);
  store_digits(out, fraction);
  *out = '.';
  return out + 8 - std::countl_zero(fraction) / 8;
}

bool needs_escape(char c) { return c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' '; }

bool is_formula(std::string_view text) {
  if (text.find_first_of("=@\t\r") == 0) return true;
  return text.find_first_of("+-") == 0 && text.size() > 1 && !parse_real(text);
}

}  // namespace

char* write_number(char* out, double value) {
  // Most coordinates were decimals with at most seven places. Two decimals of up to 15 digits never name the
  // same double, so if this one reads back it is the shortest.
  const double size = std::abs(value);
  if (size < 9e7) {
    constexpr double rounder = 0x1p52;
    const double steps = (size * steps_per_unit + rounder) - rounder;
    if (steps / steps_per_unit == size) {
      *out = '-';
      return write_steps(out + (std::signbit(value) ? 1 : 0), static_cast<std::int64_t>(steps));
    }
  }
  return fmt::format_to(out, FMT_COMPILE("{}"), value);
}

void append_number(std::string& out, double value) {
  std::array<char, max_number_size> text;
  out.append(text.data(), static_cast<std::size_t>(write_number(text.data(), value) - text.data()));
}

void append_json_string(std::string& out, std::string_view text) {
  out += '"';
  while (true) {
    const auto plain =
        static_cast<std::size_t>(std::find_if(text.begin(), text.end(), needs_escape) - text.begin());
    out += text.substr(0, plain);
    if (plain == text.size()) break;
    const std::size_t known = std::string_view("\"\\\n\r\t").find(text[plain]);
    out += known == std::string_view::npos ? fmt::format("\\u{:04x}", int{text[plain]})
                                           : std::string{'\\', "\"\\nrt"[known]};
    text.remove_prefix(plain + 1);
  }
  out += '"';
}

void append_json(std::string& out, const Value& value) {
  const auto* real = std::get_if<double>(&value);
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    append_json_string(out, *text);
  } else if (std::holds_alternative<std::monostate>(value) || (real != nullptr && !std::isfinite(*real))) {
    out += "null";
  } else {
    append_plain(out, value);
  }
}

void append_plain(std::string& out, const Value& value) {
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    out += *text;
  } else if (const auto* integer = std::get_if<std::int64_t>(&value)) {
    const fmt::format_int digits(*integer);
    out.append(digits.data(), digits.size());
  } else if (const auto* real = std::get_if<double>(&value)) {
    const std::size_t start = out.size();
    append_number(out, *real);
    if (std::isfinite(*real) && out.find_first_of(".e", start) == std::string::npos) out += ".0";
  } else if (const auto* flag = std::get_if<bool>(&value)) {
    out += *flag ? "true" : "false";
  } else if (const auto* json = std::get_if<JsonText>(&value)) {
    out += json->text;
  }
}

void append_csv(std::string& out, const Value& value) {
  const std::size_t start = out.size();
  const auto* text = std::get_if<std::string_view>(&value);
  if (text != nullptr && is_formula(*text)) out += '\'';
  append_plain(out, value);
  // Spreadsheets split at semicolons and tabs too, and readers trim what isn't quoted.
  const std::string_view written = std::string_view(out).substr(start);
  const auto is_special = [](char c) { return c == ',' || c == '"' || c == ';' || (c >= '\t' && c <= '\r'); };
  if (std::none_of(written.begin(), written.end(), is_special) && trimmed(written).size() == written.size())
    return;
  const std::string cell(written);
  out.resize(start);
  out += '"';
  for (const char c : cell) out.append(c == '"' ? 2 : 1, c);
  out += '"';
}

}  // namespace mullion::detail
