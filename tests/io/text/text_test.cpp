#include <gtest/gtest.h>

#include <array>
#include <charconv>
#include <cmath>

#include "io/text/encoding.hpp"
#include "io/text/value_text.hpp"
#include "io/text/wildcards.hpp"
#include "tests/support/generators.hpp"

namespace mullion::detail {
namespace {

std::string text_of(double value) {
  std::string text;
  append_number(text, value);
  return text;
}

/// Without the sign, the point, the exponent and the zeros at either end.
std::string significant_digits(std::string text) {
  text = text.substr(0, text.find('e'));
  std::erase_if(text, [](char c) { return c == '-' || c == '.'; });
  text.erase(text.find_last_not_of('0') + 1);
  return text.erase(0, text.find_first_not_of('0'));
}

TEST(Numbers, AreTheShortestDecimalsThatReadBack) {
  generators::Random random(1);
  for (int trial = 0; trial < 200'000; ++trial) {
    const double decimal = std::round(random.uniform(-1, 1) * std::pow(10.0, random.integer(0, 16))) /
                           std::pow(10.0, random.integer(0, 9));
    const double value = trial % 10 == 0 ? random.any_double() : decimal;
    const std::string text = text_of(value);
    ASSERT_EQ(std::strtod(text.c_str(), nullptr), value) << text;
    std::array<char, 40> shortest{};
    std::to_chars(shortest.begin(), shortest.end(), value, std::chars_format::scientific);
    ASSERT_EQ(significant_digits(text), significant_digits(shortest.data()));
  }
  EXPECT_EQ(text_of(0), "0");
  EXPECT_EQ(text_of(-0.0000001), "-0.0000001");
  EXPECT_EQ(text_of(1200), "1200");
}

TEST(Numbers, OfALongLineAreThoseOfItsPoints) {
  generators::Random random(2);
  std::vector<Point> points(100);
  std::string json;
  std::string wkt;
  for (Point& p : points) {
    p = {random.pick<double>({random.any_double(), 46.5, -46, 47, 89999999.5, 9e7}),
         random.integer(-250, 250) / 100.0};
    json += ",[" + text_of(p.x) + "," + text_of(p.y) + "]";
    wkt += "," + text_of(p.x) + " " + text_of(p.y);
  }
  for (const auto& [syntax, expected] : {std::pair{PointSyntax::json, json}, {PointSyntax::wkt, wkt}}) {
    std::string text = ",";
    append_points(text, points, syntax);
    EXPECT_EQ(text, expected);
  }
}

TEST(CsvCells, KeepTextAsText) {
  for (const auto& [text, cell] : std::vector<std::pair<std::string_view, std::string>>{
           {"=1+1", "'=1+1"},
           {"@SUM(A1)", "'@SUM(A1)"},
           {"+cmd", "'+cmd"},
           {"-2+3", "'-2+3"},
           {"\t=1", "\"'\t=1\""},
           {"-1", "-1"},
           {"+4.5", "+4.5"},
           {"-", "-"},
           {"a;=1", "\"a;=1\""},
           {"say \"hi\", twice\n", "\"say \"\"hi\"\", twice\n\""},
       }) {
    std::string out;
    append_csv(out, text);
    EXPECT_EQ(out, cell);
  }
}

TEST(Encodings, GoByTheNamesThatFilesUse) {
  struct Case {
    std::string name, bytes, text;
  };
  for (const auto& [name, bytes, text] : std::vector<Case>{{"ANSI 1251", "\xcc\xe8\xf0", "Мир"},
                                                           {"windows-1250", "\xa3\xf3\x64\x9f", "Łódź"},
                                                           {"88591", "\xd1", "Ñ"},
                                                           {"Shift_JIS", "\x93\xb9", "道"},
                                                           {"65001", "道", "道"}}) {
    std::string decoded;
    EXPECT_TRUE(Decoder::for_encoding(name).value().decode(bytes, decoded)) << name;
    EXPECT_EQ(decoded, text);
  }
  EXPECT_FALSE(Decoder::for_encoding("klingon"));
  EXPECT_FALSE(is_utf8("\xed\xa0\x80"));  // A surrogate.
  EXPECT_FALSE(is_utf8("\xc0\xaf"));      // Too long for its value.
}

TEST(Wildcards, MatchCharactersAndNotBytes) {
  EXPECT_TRUE(matches_wildcards("Ñandú", "?and?"));
  EXPECT_TRUE(matches_wildcards("data[3]", "d*[3]"));
  EXPECT_FALSE(matches_wildcards("data3", "data[3]"));
}

}  // namespace
}  // namespace mullion::detail
