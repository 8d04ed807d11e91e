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

constexpr std::size_t max_number_size = 32;

/// The eight digits of a number below 10^8, one a byte with the first lowest, by halving all lanes at once.
std::uint64_t eight_digits(std::uint64_t number) {
  const std::uint64_t fours = number / 10000 | number % 10000 << 32;
  const std::uint64_t high_twos = (fours * 10486 >> 20) & 0x0000007f0000007f;
  const std::uint64_t twos = high_twos | (fours - 100 * high_twos) << 16;
  const std::uint64_t high_ones = (twos * 103 >> 10) & 0x000f000f000f000f;
  return high_ones | (twos - 10 * high_ones) << 8;
}

/// The characters of a decimal with at most seven places. Most coordinates were such decimals once.
struct ShortDecimal {
  std::uint64_t whole;
  std::uint64_t fraction;  ///< With the point before it.
  int sign_size;
  int whole_size;  ///< 0 if the number is no short decimal.
  int fraction_size;
};

/// Two decimals of up to 15 digits never name the same double, so one that reads back is the shortest.
inline ShortDecimal short_decimal(double value) {
  constexpr std::uint64_t steps_per_unit = 10'000'000;
  constexpr std::uint64_t zeros = 0x3030303030303030;
  constexpr double rounder = 0x1p52;
  const double size = std::abs(value);
  const double rounded = (size * steps_per_unit + rounder) - rounder;
  if (!(size < 9e7) || rounded / steps_per_unit != size) return {};
  const auto steps = static_cast<std::uint64_t>(static_cast<std::int64_t>(rounded));
  const std::uint64_t whole = eight_digits(steps / steps_per_unit);
  const int leading_zeros = std::countr_zero(whole | std::uint64_t{1} << 56) / 8;
  // Seven digits leave the first byte free for the point.
  const std::uint64_t fraction = eight_digits(steps % steps_per_unit);
  return {whole >> (8 * leading_zeros) | zeros, fraction | (zeros << 8 | '.'), std::signbit(value) ? 1 : 0,
          8 - leading_zeros, 8 - std::countl_zero(fraction) / 8};
}

inline char* write_decimal(char* out, ShortDecimal decimal, double value) {
  static_assert(std::endian::native == std::endian::little);
  if (decimal.whole_size == 0) return fmt::format_to(out, FMT_COMPILE("{}"), value);
  *out = '-';
  out += decimal.sign_size;
  std::memcpy(out, &decimal.whole, sizeof decimal.whole);
  out += decimal.whole_size;
  std::memcpy(out, &decimal.fraction, sizeof decimal.fraction);
  return out + decimal.fraction_size;
}

bool needs_escape(char c) { return c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' '; }

bool is_formula(std::string_view text) {
  if (text.find_first_of("=@\t\r") == 0) return true;
  return text.find_first_of("+-") == 0 && text.size() > 1 && !parse_real(text);
}

}  // namespace

void append_number(std::string& out, double value) {
  std::array<char, max_number_size> text;
  const char* const end = write_decimal(text.data(), short_decimal(value), value);
  out.append(text.data(), static_cast<std::size_t>(end - text.data()));
}

void append_points(std::string& out, std::span<const Point> points, PointSyntax syntax) {
  constexpr std::size_t batch_size = 32;
  const bool is_json = syntax == PointSyntax::json;
  std::array<ShortDecimal, 2 * batch_size> decimals;
  std::array<char, batch_size*(2 * max_number_size + 4)> text;
  for (std::size_t first = 0; first < points.size(); first += batch_size) {
    const auto batch = points.subspan(first, std::min(batch_size, points.size() - first));
    // Digits first and places after: a number then needn't wait for the length of the one before it.
    for (std::size_t i = 0; i < batch.size(); ++i) {
      decimals[2 * i] = short_decimal(batch[i].x);
      decimals[2 * i + 1] = short_decimal(batch[i].y);
    }
    char* end = text.data();
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const ShortDecimal x = decimals[2 * i];
      const ShortDecimal y = decimals[2 * i + 1];
      if (first + i > 0) *end++ = ',';
      if (is_json) *end++ = '[';
      end = write_decimal(end, x, batch[i].x);
      *end++ = is_json ? ',' : ' ';
      end = write_decimal(end, y, batch[i].y);
      if (is_json) *end++ = ']';
    }
    out.append(text.data(), static_cast<std::size_t>(end - text.data()));
  }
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
