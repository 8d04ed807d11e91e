// GDSII, record by record. The grid step is one micrometre, so coordinates come out as they go in.

#include <gtest/gtest.h>

#include "tests/io/layout/gds_bytes.hpp"
#include "tests/io/layout/opened.hpp"
#include "tests/support/command.hpp"
#include "tests/support/errors.hpp"

namespace mullion::detail::layout {
namespace {

using namespace gds_bytes;

/// Three levels, with one of each element.
std::string small_chip() {
  Gds gds;
  gds.cell("leaf").rectangle().wire(2, {{0, 0}, {500, 0}}).label({2, 5}, {1, 1}, "A");
  return gds.cell("row")
      .array("leaf", 2, 1, {{0, 0}, {2000, 0}, {0, 0}})
      .cell("top")
      .place("row", {0, 7})
      .bytes();
}

TEST(Gds, ReadsRealsAsTheManualGivesThem) {
  EXPECT_EQ(from_gds_real(0x4110000000000000), 1);
  EXPECT_EQ(from_gds_real(0xc130000000000000), -3);
  EXPECT_EQ(from_gds_real(0x433e800000000000), 1000);
  EXPECT_EQ(to_gds_real(0.5), 0x4080000000000000);
  EXPECT_EQ(from_gds_real(to_gds_real(1e-9)), 1e-9);
}

TEST(Gds, ReadsBoundariesBoxesAndLabelsButNotNodes) {
  Gds gds;
  gds.cell("top").element(boundary, {{0, 0}, {4, 0}, {0, 3}, {0, 0}}).element(node, {{9, 9}});
  gds.element(box, {{5, 5}, {7, 5}, {7, 6}, {5, 6}, {5, 5}}, [](Gds& g) { g.shorts(boxtype, {40'000}); });
  gds.label({2, 5}, {1, 1}, "VDD");
  const Opened chip(gds.bytes());
  EXPECT_EQ(chip.hits("layer,kind"), (Texts{"1/0 polygon 0,0 0,3 4,0", "1/40000 box 5,5..7,6"}));
  EXPECT_EQ(chip.hits("layer,text", {.layers = {"2"}, .labels = true}), Texts{"2/5 VDD 1,1"});
  EXPECT_EQ(chip.warnings(), "");
}

TEST(Gds, EndsEachTypeOfPathInItsOwnWay) {
  const Points spine{{0, 0}, {1000, 0}};
  EXPECT_EQ(Opened(Gds().cell("t").wire(0, spine).bytes()).hits(), Texts{"0,-100..1000,100"});
  EXPECT_EQ(Opened(Gds().cell("t").wire(2, spine).bytes()).hits(), Texts{"-100,-100..1100,100"});
  EXPECT_EQ(Opened(Gds().cell("t").wire(4, spine, {{30, 70}}).bytes()).hits(), Texts{"-30,-100..1070,100"});
  EXPECT_EQ(Opened(Gds().cell("t").wire(4, spine, {{-30, -70}}).bytes()).hits(), Texts{"30,-100..930,100"});

  const Opened round(Gds().cell("t").wire(1, spine).bytes());
  EXPECT_EQ(split(round.hits().at(0), ' ').size(), 32);
  EXPECT_EQ(round.hits("", {}, {{1100, 0}, {1200, 0}}).size(), 1);
  EXPECT_EQ(round.hits("", {}, {{1075, 75}, {1200, 200}}).size(), 0);
}

TEST(Gds, MitresTheBendOfAPath) {
  EXPECT_EQ(Opened(Gds().cell("t").wire(0, {{0, 0}, {1000, 0}, {1000, 500}}).bytes()).hits("kind"),
            Texts{"path 0,-100 0,100 900,100 900,500 1100,-100 1100,500"});
}

TEST(Gds, KeepsAPathWithoutAWidthWhenItIsWrittenAgain) {
  const Opened chip(Gds().cell("t").element(path, {{0, 0}, {9, 0}}).bytes());
  std::string written;
  chip.source().select({})->write_gds({&everywhere, 1}, 9, [&](std::string_view bytes) { written += bytes; });
  EXPECT_EQ(Opened(written).hits(), Texts{"0,0 9,0"});
}

TEST(Gds, MirrorsThenMagnifiesAndTurnsAReference) {
  Gds gds;
  gds.cell("leaf")
      .rectangle()
      .cell("top")
      .place("leaf", {100, 0}, 90, 1, true)
      .place("leaf", {200, 0}, -90, 2.5);
  EXPECT_EQ(Opened(gds.bytes()).hits("cell,path"),
            (Texts{"leaf top/leaf#1 100,0..102,4", "leaf top/leaf#2 200,-10..205,0"}));
}

TEST(Gds, DoesNotLetARotatedBoundingBoxDecideAHit) {
  const Opened chip(Gds().cell("leaf").rectangle().cell("top").place("leaf", {0, 0}, 45, 100).bytes());
  EXPECT_EQ(chip.hits(), Texts{"-141,141 0,0 141,424 283,283"});
  EXPECT_EQ(chip.hits("", {}, {{101, 0}, {283, 100}}), Texts{});
  EXPECT_EQ(chip.hits("", {}, {{100, 0}, {283, 100}}).size(), 1);
}

TEST(Gds, StepsAlongTheSkewedAxesOfAnArray) {
  Gds gds;
  gds.cell("a").rectangle().cell("t").array("a", 2, 2, {{1, 1}, {21, 7}, {-9, 41}});
  EXPECT_EQ(Opened(gds.bytes()).hits("path"), (Texts{"t/a[0,0] 1,1..5,3", "t/a[0,1] -4,21..0,23",
                                                     "t/a[1,0] 11,4..15,6", "t/a[1,1] 6,24..10,26"}));
}

TEST(Gds, RoundsEachCopyOfAnArrayWhosePitchIsOffTheGrid) {
  const Opened chip(
      Gds().cell("a").rectangle().cell("t").array("a", 3, 1, {{0, 0}, {31, 0}, {0, 0}}).bytes());
  EXPECT_EQ(chip.hits("path"), (Texts{"t/a[0,0] 0,0..4,2", "t/a[1,0] 10,0..14,2", "t/a[2,0] 21,0..25,2"}));
  EXPECT_TRUE(has_text(chip.warnings(), "pitch is off the grid"));
}

TEST(Gds, PassesOverPaddingAfterTheLibraryAndInNames) {
  using namespace std::string_view_literals;
  const Opened chip(Gds().cell("a\0\0\0\0\0"sv).rectangle().cell("top\0\0\0"sv).place("a", {0, 0}).bytes() +
                    std::string(2047, '\0'));
  EXPECT_EQ(chip.hits("path"), Texts{"top/a 0,0..4,2"});
  EXPECT_EQ(chip.warnings(), "");
}

TEST(Gds, JoinsAPointListOfSeveralLongRecords) {
  Points first;
  Points second;
  for (std::int32_t x = 0; x < 16'000; ++x) (x < 8000 ? first : second).push_back({x, 10 + x % 2});
  second.insert(second.end(), {{15'999, 0}, {0, 0}, first.front()});
  const Opened chip(Gds().cell("t").element(boundary, second, [&](Gds& gds) { gds.points(first); }).bytes());
  EXPECT_EQ(split(chip.hits().at(0), ' ').size(), 16'002);
}

TEST(Gds, NamesSeveralTopCellsAndWaitsForAChoice) {
  const Opened chip(Gds().cell("b").rectangle().cell("a").place("c", {5, 5}).cell("c").rectangle().bytes());
  EXPECT_EQ(chip.info().top_cells, (Texts{"a", "b"}));
  EXPECT_TRUE(fails_with<UsageError>([&] { return chip.hits(); }, "choose one with --top: a, b"));
  EXPECT_TRUE(fails_with<UsageError>([&] { return chip.hits("", {.top = "d"}); }, "--top d: no such cell"));
  EXPECT_EQ(chip.hits("", {.top = "a"}), Texts{"5,5..9,7"});
  EXPECT_EQ(chip.hits("path", {.top = "c"}), Texts{"c 0,0..4,2"});
}

TEST(Gds, WarnsOfACellThatIsPlacedButNotDefined) {
  const Opened chip(Gds().cell("top").rectangle().place("ghost", {0, 0}).bytes());
  EXPECT_EQ(chip.hits().size(), 1);
  EXPECT_TRUE(
      has_text(chip.warnings(), "layout: these cells are placed but not defined, and count as empty: ghost"));
}

TEST(Gds, DoesNotTakeKLayoutsContextForATopCell) {
  Gds gds;
  gds.cell("$$$CONTEXT_INFO$$$").rectangle().place("a", {0, 0});
  const Opened chip(gds.cell("a").rectangle().cell("top").place("a", {1, 1}).bytes());
  EXPECT_EQ(chip.hits("path"), Texts{"top/a 1,1..5,3"});
}

TEST(Gds, WithoutCellsIsAnEmptyLayout) {
  const Opened chip(Gds().bytes());
  EXPECT_EQ(chip.hits(), Texts{});
  EXPECT_EQ(chip.info().cells, 0);
}

TEST(Gds, ReadsGzippedAsPlain) {
  const Opened chip(command::run({"gzip", "-c"}, small_chip()).out);
  EXPECT_EQ(chip.hits("path").size(), 4);
  EXPECT_EQ(chip.hits("path"), Opened(small_chip()).hits("path"));
}

TEST(Gds, IsRefusedWhereverItIsCutShort) {
  const std::string whole = small_chip();
  for (std::size_t size = 4; size < whole.size(); ++size) {
    const std::string message = refusal_of(whole.substr(0, size));
    ASSERT_TRUE(has_text(message, "layout: byte "));
    ASSERT_TRUE(has_text(message, "truncated"));
  }
}

TEST(Gds, NamesThePlaceAndCauseOfAFault) {
  EXPECT_TRUE(has_text(refusal_of(std::string("\0\6\0\2\2\x58", 6) + "Dear Sir or Madam"),
                       "byte 6: this is not a GDSII record"));
  EXPECT_TRUE(
      has_text(refusal_of(Gds().cell("a").cell("a").bytes()), "in cell 'a': the cell is defined twice"));
  EXPECT_TRUE(
      has_text(refusal_of(Gds().cell("a").element(sref, {{0, 0}}).bytes()), "a reference has no SNAME"));
  EXPECT_TRUE(has_text(refusal_of(Gds().cell("a").place("b", {0, 0}, 0, 0).bytes()), "magnification"));
  EXPECT_TRUE(has_text(refusal_of(Gds().cell("a").place("b", {0, 0}).cell("b").place("a", {0, 0}).bytes()),
                       "layout: cell 'a' contains itself"));
}

TEST(Gds, SurvivesDamageToAnyByte) { EXPECT_GT(refusals_under_damage(small_chip()), 100); }

}  // namespace
}  // namespace mullion::detail::layout
