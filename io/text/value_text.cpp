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

/// The four digits of each number below 10,000, one a byte with the first lowest.
constexpr auto four_digits = [] {
  std::array<std::uint32_t, 10'000> table{};
  for (std::uint32_t i = 0; i < table.size(); ++i)
    table[i] = i / 1000 | i / 100 % 10 << 8 | i / 10 % 10 << 16 | i % 10 << 24;
  return table;
}();

inline std::uint64_t eight_digits(std::uint32_t number) {
  return four_digits[number / 10'000] | std::uint64_t{four_digits[number % 10'000]} << 32;
}

[[gnu::noinline]] char* write_any_number(char* out, double value) {
  return fmt::format_to(out, FMT_COMPILE("{}"), value);
}

/// Most coordinates were once decimals with at most seven places. Two decimals of up to 15 digits never name
/// the same double, so such a one that reads back is the shortest.
class NumberWriter {
 public:
  char* write(char* out, double value) {
    constexpr double rounder = 0x1p52;
    const double size = std::abs(value);
    const double shifted = size * steps_per_unit + rounder;
    if ((shifted - rounder) / steps_per_unit != size) return write_any_number(out, value);
    const std::uint64_t steps = std::bit_cast<std::uint64_t>(shifted) - std::bit_cast<std::uint64_t>(rounder);
    // Along a line the whole degrees seldom change.
    if (steps - whole_steps_ >= steps_per_unit) {
      if (size >= 9e7) return write_any_number(out, value);
      set_whole(static_cast<std::uint32_t>(steps / steps_per_unit));
    }
    // Seven digits leave the first byte free for the point.
    const std::uint64_t fraction = eight_digits(static_cast<std::uint32_t>(steps - whole_steps_));
    // Reversed, since some processors count trailing zeros much faster than leading ones.
    const unsigned fraction_size = 8 - std::countr_zero(__builtin_bswap64(fraction)) / 8U;
    out = put(out, '-', static_cast<unsigned>(std::signbit(value)));
    out = put(out, whole_, whole_size_);
    return put(out, fraction | (zeros << 8 | '.'), fraction_size);
  }

 private:
  static constexpr std::uint64_t steps_per_unit = 10'000'000;
  static constexpr std::uint64_t zeros = 0x3030303030303030;

  static char* put(char* out, std::uint64_t characters, unsigned count) {
    static_assert(std::endian::native == std::endian::little);
    std::memcpy(out, &characters, sizeof characters);
    return out + count;
  }

  void set_whole(std::uint32_t units) {
    const std::uint64_t digits = eight_digits(units);
    const unsigned leading_zeros = std::countr_zero(digits | std::uint64_t{1} << 56) / 8U;
    whole_steps_ = units * steps_per_unit;
    whole_ = digits >> (8 * leading_zeros) | zeros;
    whole_size_ = 8 - leading_zeros;
  }

  std::uint64_t whole_steps_ = 0;  ///< The part before the point of the last number, and its characters.
  std::uint64_t whole_ = '0';
  unsigned whole_size_ = 1;
};

template <PointSyntax syntax>
char* write_points(char* out, std::span<const Point> points) {
  constexpr bool is_json = syntax == PointSyntax::json;
  NumberWriter x;
  NumberWriter y;
  for (const Point& point : points) {
    *out++ = ',';
    if (is_json) *out++ = '[';
    out = x.write(out, point.x);
    *out++ = is_json ? ',' : ' ';
    out = y.write(out, point.y);
    if (is_json) *out++ = ']';
  }
  return out;
}

bool needs_escape(char c) { return c == '"' || c == '\\' || static_cast<unsigned char>(c) < ' '; }

bool is_formula(std::string_view text) {
  if (text.find_first_of("=@\t\r") == 0) return true;
  return text.find_first_of("+-") == 0 && text.size() > 1 && !parse_real(text);
}

}  // namespace

void append_number(std::string& out, double value) {
  std::array<char, max_number_size> text;
  const char* const end = NumberWriter().write(text.data(), value);
  out.append(text.data(), static_cast<std::size_t>(end - text.data()));
}

std::string box_text(const Box& box) {
  std::string text;
  for (const double number : {box.min.x, box.min.y, box.max.x, box.max.y}) {
    if (!text.empty()) text += ',';
    append_number(text, number);
  }
  return text;
}

void append_points(std::string& out, std::span<const Point> points, PointSyntax syntax) {
  constexpr std::size_t batch_size = 32;
  std::array<char, batch_size*(2 * max_number_size + 4)> text;
  const auto write =
      syntax == PointSyntax::json ? write_points<PointSyntax::json> : write_points<PointSyntax::wkt>;
  for (std::size_t first = 0; first < points.size(); first += batch_size) {
    const char* const begin = text.data() + (first == 0 ? 1 : 0);  // No comma before the first.
    const char* const end =
        write(text.data(), points.subspan(first, std::min(batch_size, points.size() - first)));
    out.append(begin, static_cast<std::size_t>(end - begin));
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
