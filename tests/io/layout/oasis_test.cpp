// OASIS, record by record, with bytes and results from SEMI P39. The grid step is one micrometre.

#include <gtest/gtest.h>

#include <algorithm>

#include "tests/io/layout/oasis_bytes.hpp"
#include "tests/io/layout/opened.hpp"
#include "tests/support/errors.hpp"

namespace mullion::detail::layout {
namespace {

using namespace oasis_bytes;

Texts shapes_of(const Code& records, std::string_view fields = "") {
  return Opened(file({14, "top", records})).hits(fields);
}

TEST(Oasis, KeepsModalVariablesAndAddsUpRelativePositions) {
  const Code records{20, info(0x7b), 1,          2,        4,        2, sign(10), sign(-5),  // All fields.
                     20, info(0x11), 3,          sign(20),            // Another layer and x.
                     16, 20,         info(0xc8), 7,        sign(-1),  // A square, one lower.
                     15, 20,         info(0x08), sign(0)};
  EXPECT_EQ(shapes_of(records, "layer"),
            (Texts{"1/2 10,-5..14,-3", "3/2 20,-5..24,-3", "3/2 20,-6..27,1", "3/2 20,0..27,7"}));
}

TEST(Oasis, PlacesCopiesByEveryTypeOfRepetition) {
  const std::vector<std::pair<Code, Texts>> cases{
      {{1, 0, 0, 10, 20}, {"0,0", "0,20", "10,0", "10,20"}},
      {{2, 1, 10}, {"0,0", "10,0", "20,0"}},
      {{3, 0, 10}, {"0,0", "0,10"}},
      {{4, 1, 10, 15}, {"0,0", "10,0", "25,0"}},
      {{5, 1, 3, 10, 15}, {"0,0", "30,0", "75,0"}},
      {{6, 1, 10, 15}, {"0,0", "0,10", "0,25"}},
      {{7, 1, 3, 10, 15}, {"0,0", "0,30", "0,75"}},
      {{8, 0, 0, delta(10, 1), delta(-2, 20)}, {"-2,20", "0,0", "10,1", "8,21"}},
      {{9, 1, 5 << 4 | 7 << 1}, {"0,0", "10,-10", "5,-5"}},
      {{10, 1, delta(10, 1), delta(-2, 20)}, {"0,0", "10,1", "8,21"}},
      {{11, 1, 2, delta(10, 1), delta(-2, 20)}, {"0,0", "16,42", "20,2"}},
      {{1, 5, 0, 0, 20}, {"0,0", "0,20"}},  // A step of nothing makes no copies.
  };
  for (const auto& [repetition, expected] : cases) {
    // The second label, on another layer, repeats as the first did.
    const Opened chip(file({14, "top", 19, info(0x47), "A", 1, 0, repetition, 19, info(0x05), 2, 0}));
    EXPECT_EQ(chip.hits("", {.layers = {"1"}, .labels = true}), expected);
    EXPECT_EQ(chip.hits("", {.layers = {"2"}, .labels = true}), expected);
  }
}

TEST(Oasis, KeepsARepetitionCompact) {
  const Opened chip(file({14, "top", 20, info(0x67), 1, 0, 4, 2, 1, 9'999'998, 9'999'998, 10, 10}));
  EXPECT_EQ(chip.info().layers.at(0).count, 100'000'000'000'000);
  EXPECT_EQ(chip.hits("", {}, {{5e7, 5e7}, {5e7, 5e7}}).size(), 1);
}

TEST(Oasis, ReadsEveryTypeOfPointList) {
  const auto polygon = [](const Code& points) { return shapes_of({21, info(0x23), 1, 0, points}).at(0); };
  EXPECT_EQ(polygon({0, 4, sign(6), sign(2), sign(-3), sign(2)}), "0,0 0,4 3,2 3,4 6,0 6,2");
  EXPECT_EQ(polygon({1, 4, sign(6), sign(2), sign(-3), sign(2)}), "0,0 0,6 2,3 2,6 4,0 4,3");
  EXPECT_EQ(polygon({2, 3, 6 << 2, 2 << 2 | 1, 6 << 2 | 2}), "0,0..6,2");
  EXPECT_EQ(polygon({3, 2, 6 << 3, 3 << 3 | 5}), "0,0 3,3 6,0");
  EXPECT_EQ(polygon({4, 2, delta(6, 1), delta(-2, 5)}), "0,0 4,6 6,1");
  EXPECT_EQ(polygon({5, 2, delta(6, 1), delta(-8, 4)}), "0,0 4,6 6,1");
}

TEST(Oasis, ExtendsPathsAsTheirSchemeSays) {
  const Code records{22,         info(0xe3), 1,      0,         5,
                     1 << 2 | 2, 0,          1,      sign(100),            // Flush, and half the width.
                     22,         info(0x88), 3 << 2, sign(-7),  sign(50),  // Explicit, and as before.
                     22,         info(0x48), 1,      sign(90)};
  EXPECT_EQ(shapes_of(records), (Texts{"0,-5..105,5", "7,45..105,55", "7,89..105,91"}));
}

TEST(Oasis, ReadsTrapezoids) {
  EXPECT_EQ(shapes_of({23, info(0x63), 1, 0, 10, 4, sign(2), sign(-3)}), Texts{"0,0 2,4 7,4 10,0"});
  EXPECT_EQ(shapes_of({24, info(0x63), 1, 0, 10, 4, sign(-2)}), Texts{"0,4 2,0 10,0 10,4"});
  EXPECT_EQ(shapes_of({25, info(0xe3), 1, 0, 4, 10, sign(3)}), Texts{"0,0 0,10 4,0 4,7"});
}

TEST(Oasis, ReadsAllCompressedTrapezoids) {
  const Texts expected{"0,0 0,2 7,2 9,0", "0,0 0,2 7,0 9,2", "0,0 2,2 9,0 9,2", "0,2 2,0 9,0 9,2",
                       "0,0 2,2 7,2 9,0", "0,2 2,0 7,0 9,2", "0,0 2,2 7,0 9,2", "0,2 2,0 7,2 9,0",
                       "0,0 0,9 2,0 2,7", "0,0 0,7 2,0 2,9", "0,0 0,9 2,2 2,9", "0,2 0,9 2,0 2,9",
                       "0,0 0,9 2,2 2,7", "0,2 0,7 2,0 2,9", "0,0 0,7 2,2 2,9", "0,2 0,9 2,0 2,7",
                       "0,0 0,2 2,0",     "0,0 0,2 2,2",     "0,0 2,0 2,2",     "0,2 2,0 2,2",
                       "0,0 9,9 18,0",    "0,9 9,0 18,9",    "0,0 0,4 2,2",     "0,2 2,0 2,4",
                       "0,0..2,9",        "0,0..2,2"};
  for (int type = 0; type < 26; ++type) {
    const Code size = type < 8 ? Code{9, 2} : Code{2, 9};
    EXPECT_EQ(shapes_of({26, info(0xe3), 1, 0, type, size}).at(0), expected.at(type)) << type;
  }
}

TEST(Oasis, DrawsACircleWith32Points) {
  const Opened chip(file({14, "top", 27, info(0x3b), 1, 0, 1000, sign(5000), 0}));
  EXPECT_EQ(split(chip.hits().at(0), ' ').size(), 32);
  EXPECT_EQ(chip.info().extent, (Box{{4000, -1000}, {6000, 1000}}));
  EXPECT_EQ(chip.hits("", {}, {{5720, 720}, {6000, 1000}}), Texts{});
}

TEST(Oasis, PlacesCellsAtAnyAngleAndScale) {
  const Code records{17,        info(0xa3), "a",        sign(100),  // Mirrored, and a quarter turn.
                     18,        info(0x26), 4,          5,
                     2,         1,          90,         sign(200),  // By 5/2, and -90 degrees.
                     18,        info(0x24), 6,          raw({"\0\0\0\x40", 4}),
                     sign(300), 17,         info(0x28), sign(400),
                     2,         0,          10,         14,
                     "a",       rectangle()};
  EXPECT_EQ(shapes_of(records, "path"),
            (Texts{"top/a#1 100,0..102,4", "top/a#2 200,-10..205,0", "top/a#3 300,0..308,4",
                   "top/a#4[0,0] 400,0..404,2", "top/a#4[1,0] 410,0..414,2"}));
}

TEST(Oasis, TakesNamesBeforeOrAfterTheirUse) {
  const Code cells{13, 1, rectangle(), 19, info(0x63), 7, 1, 0, 13, 0, 17, info(0xc0), 1};
  const Code names{3, "top", 3, "leaf", 6, "clock", 7, 11, "metal", 3, 1, 0, 11, "other", 2, 2, 0};
  for (const Code& records : {Code{names, cells}, Code{cells, names}}) {
    EXPECT_EQ(Opened(file(records)).hits("layer_name,path,text", {.layers = {"metal"}, .labels = true}),
              (Texts{"metal top/leaf 0,0..4,2", "metal top/leaf clock 0,0"}));
  }
}

TEST(Oasis, ReadsACellThatSpansSeveralCompressedBlocks) {
  const auto at = [](int x) { return Code{20, info(0x10), sign(x)}; };
  EXPECT_EQ(
      Opened(file({compressed({14, "top", rectangle()}), at(10), compressed(at(20)), compressed(at(30))}))
          .hits(),
      (Texts{"0,0..4,2", "10,0..14,2", "20,0..24,2", "30,0..34,2"}));
}

TEST(Oasis, PassesOverPropertiesPaddingAndExtensions) {
  const Code property{28, info(0x54), "name", 8, 300, 9, sign(-4), 10, "text", 13, 0, 7, raw("12345678")};
  const Opened chip(
      file({7,          "p",        9,  "s",        30,  1,        "x", property,   14, "top", 0,   29,
            28,         info(0x08), 28, info(0xf6), 0,   1,        2,   8,          32, 1,     "x", 33,
            info(0x13), 1,          5,  6,          "x", sign(50), 20,  info(0x60), 4,  2}));
  EXPECT_EQ(chip.hits("layer"), Texts{"5/6 50,0..54,2"});
  EXPECT_TRUE(has_text(chip.warnings(), "skipped an XGEOMETRY"));
}

TEST(Oasis, WithoutCellsIsAnEmptyLayout) { EXPECT_EQ(Opened(file(0)).hits(), Texts{}); }

TEST(Oasis, NamesThePlaceAndCauseOfAFault) {
  const std::vector<std::pair<Code, std::string>> cases{
      {rectangle(), "layout: byte 33: an element lies outside any cell"},
      {{14, "a", 20, info(0x03), 1, 0}, "byte 36: a record repeats the last width"},
      {{14, "a", rectangle(), 14, "b", 20, info(0x60), 1, 1}, "a record repeats the last"},
      {{14, "a", 14, "a"}, "a cell is defined twice"},
      {{13, 4}, "CELLNAME 4 is used but never given"},
      {{3, "a", 4, "b", 1}, "with and without reference numbers"},
      {{14, "a", 17, info(0x80), "a"}, "cell 'a' contains itself"},
      {compressed(99), "in the compressed block at byte 33: 99 is not a type of record"},
      {{34, 0, 5, "junk"}, "a compressed block is damaged"},
  };
  for (const auto& [records, message] : cases) EXPECT_TRUE(has_text(refusal_of(file(records)), message));

  std::string as_text = file(0);
  as_text.erase(as_text.find('\r'), 1);
  EXPECT_TRUE(has_text(refusal_of(as_text), "text mode"));
}

std::string small_chip() {
  return file({3,
               "a",
               13,
               0,
               compressed(rectangle()),
               21,
               info(0x24),
               4,
               2,
               delta(6, 1),
               delta(-2, 5),
               4,
               1,
               10,
               15,
               14,
               "top",
               17,
               info(0xc8),
               0,
               1,
               0,
               0,
               50,
               50});
}

TEST(Oasis, IsRefusedWhereverItIsCutShort) {
  const std::string whole = small_chip();
  ASSERT_EQ(Opened(whole).hits().size(), 16);
  for (std::size_t size = 11; size < whole.size(); ++size) {
    ASSERT_TRUE(has_text(refusal_of(whole.substr(0, size)), "the file is truncated")) << size;
  }
}

TEST(Oasis, SurvivesDamageToAnyByte) { EXPECT_GT(refusals_under_damage(small_chip()), 50); }

}  // namespace
}  // namespace mullion::detail::layout
