// Small layouts that ask for much. Each is given to the command within 1 GB, which refuses it or takes it in
// its stride.

#include <gtest/gtest.h>

#include "tests/io/layout/gds_bytes.hpp"
#include "tests/io/layout/oasis_bytes.hpp"
#include "tests/support/capped.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace mullion::detail::layout {
namespace {

using namespace gds_bytes;
using namespace oasis_bytes;
using Words = std::vector<std::string>;

std::string repeated(std::string_view piece, std::size_t times) {
  std::string all;
  while (times-- > 0) all += piece;
  return all;
}

Code many(const Code& code, std::size_t times) { return raw(repeated(code.bytes, times)); }

std::string gzipped(const std::string& bytes) { return command::run({"gzip", "-c"}, bytes).out; }

/// A CBLOCK that is really compressed: gzip's data without its header and trailer.
Code deflated(const Code& records) {
  const std::string gzip = gzipped(records.bytes);
  return {34, 0, static_cast<int>(records.bytes.size()), std::string_view(gzip).substr(10, gzip.size() - 18)};
}

std::string design(const std::string& sections) {
  return "DESIGN top ;\nUNITS DISTANCE MICRONS 1 ;\n" + sections + "\nEND DESIGN\n";
}

/// Cells from c0 up, of which each but the first places the one before.
std::string chain(int cells, const std::function<void(Gds&, const std::string& child)>& place) {
  Gds gds;
  gds.cell("c0").rectangle();
  for (int i = 1; i < cells; ++i) place(gds.cell("c" + std::to_string(i)), "c" + std::to_string(i - 1));
  return gds.bytes();
}

void place_plainly(Gds& gds, const std::string& child) { gds.place(child, {0, 0}); }

void place_a_billion(Gds& gds, const std::string& child) {
  const std::int32_t side = child == "c1" ? 900'000'000 : 30'000;
  gds.array(child, 30'000, 30'000, {{0, 0}, {side, 0}, {0, side}});
}

Code on_many_layers(int layers) {
  Code cell{14, "a", rectangle()};
  for (int layer = 2; layer <= layers; ++layer) cell.bytes += Code{20, info(0x01), layer}.bytes;
  return cell;
}

class Hostile : public testing::Test {
 protected:
  command::Result run(Words words, const std::string& content) const {
    words.push_back(dir.write("layout", content));
    return command::capped(words);
  }

  void expect_refusal(const std::string& content, const std::string& cause, const Words& words = {"info"}) {
    const command::Result result = run(words, content);
    EXPECT_EQ(result.status, 1) << words.front();
    EXPECT_TRUE(has_text(result.err, dir.path())) << words.front();
    EXPECT_TRUE(has_text(result.err, cause)) << words.front();
  }

  [[nodiscard]] std::vector<Words> every_command() const {
    return {{"info"},
            {"query", "--bbox", "0,0,1,1", "--limit", "1"},
            {"query", "--polygon", "POLYGON ((0 0,1 0,0 1))", "--count"},
            {"nearest", "--point", "0,0"},
            {"build", "-o", dir.path("out.mullion")},
            {"render", "--size", "64", "-o", dir.path("out.png")},
            {"tiles", "--grid", "100,100", "-o", dir.path("tiles/")}};
  }

  void expect_refusal_by_all(const std::string& content, const std::string& cause) {
    for (const Words& words : every_command()) expect_refusal(content, cause, words);
    expect_refusal(content, cause, {"serve", "--port", "0"});
  }

  files::TempDir dir;
};

TEST_F(Hostile, CellsThatContainEachOther) {
  expect_refusal_by_all(Gds().cell("a").place("b", {0, 0}).cell("b").place("a", {0, 0}).bytes(),
                        "cell 'a' contains itself");
}

TEST_F(Hostile, HierarchyAtAndPastItsLimit) {
  expect_refusal_by_all(chain(1002, place_plainly), "more than 1000 levels");
  for (const Words& words : every_command())
    EXPECT_EQ(run(words, chain(1001, place_plainly)).status, 0) << words[0];
}

TEST_F(Hostile, ArraysOfArraysWhoseCountOverflows) {
  expect_refusal_by_all(chain(4, place_a_billion), "more than 2^62 shapes");
  EXPECT_EQ(run({"query", "--bbox=-1,-1,1e9,1e9", "--count"}, chain(3, place_a_billion)).out,
            "810000000000000000\n");
}

TEST_F(Hostile, ShapesThatDoubleOnOneSpotAtEveryLevel) {
  const auto place_twice = [](Gds& gds, const std::string& child) {
    gds.place(child, {0, 0}).place(child, {0, 0});
  };
  expect_refusal_by_all(chain(60, place_twice),
                        "cell 'c23' has more than 4194304 shapes on top of each other");
}

TEST_F(Hostile, CoordinatesThatOverflowOncePlaced) {
  const std::string cause = "don't fit in 32 bits once they are placed";
  expect_refusal_by_all(chain(3,
                              [](Gds& gds, const std::string& child) {
                                gds.place(child, {0, 0}, 30, 1e6);
                              }),
                        cause);
  expect_refusal(chain(3,
                       [](Gds& gds, const std::string& child) {
                         gds.place(child, {grid_max - 9, 0});
                       }),
                 cause);
  expect_refusal(file({14, "a", 20, info(0x67), 1, 0, 4, 2, 2, 1 << 20, 1 << 20}), cause);
  expect_refusal(file({14, "a", rectangle(), 16, many(Code{20, info(0x10), 1 << 30}, 9)}), "32 bits");
  expect_refusal(design("FILLS 1 ; - LAYER m RECT ( 0 0 ) ( 1e300 1 ) ; END FILLS"), "32 bits");
}

TEST_F(Hostile, LengthsThatPromiseMoreThanTheFileHolds) {
  expect_refusal(std::string("\0\6\0\2\2\x58\xff\xfe\1\2", 10), "truncated");
  const int huge = 1 << 30;
  expect_refusal(file({14, huge}), "truncated");
  expect_refusal(file({28, info(0xf0), huge}), "truncated");
  expect_refusal(file({14, "a", 21, info(0x23), 1, 0, 4, 4'000'000}), "truncated");
  expect_refusal(file({14, "a", 20, info(0x67), 1, 0, 4, 2, 4, 16'000'000}), "truncated");
  expect_refusal(file({34, 0, 16'000'000, "junk"}), "a compressed block is too short for its size");
  expect_refusal(file({14, raw(repeated("\xff", 10)), 1}), "a number doesn't fit in 64 bits");
}

TEST_F(Hostile, CompressionBombs) {
  const std::string cause = "more than 200 times";
  const Code mebibyte = raw(std::string(1 << 20, '\0'));
  expect_refusal(file(many(deflated(mebibyte), 1000)), cause);
  // Gzip takes any number of members.
  const std::string member = gzipped(std::string(1 << 20, ' '));
  const auto bomb = [&](const std::string& start, std::size_t mebibytes) {
    return gzipped(start) + repeated(member, mebibytes);
  };
  for (const std::string& start : {Gds().bytes(), file(0), design("")})
    expect_refusal(bomb(start, 17), cause);
  expect_refusal(bomb(Gds().bytes(), 2000), cause);
  for (const char* flag : {"--lef", "--layer-map"})
    expect_refusal(design(""), cause, {"info", flag, dir.write("companion", bomb("", 17))});
  // Padding that gzip takes away earns the blocks no room.
  expect_refusal(gzipped(file({mebibyte, many(deflated(mebibyte), 100)})), cause);
}

TEST_F(Hostile, TooManyVertices) {
  const std::string cause = "more than 4194304 vertices";
  expect_refusal(file({14, "a", 21, info(0x23), 1, 0, 4, 4'194'305}), cause);
  const Points some(4000, {0, 0});
  Gds gds;
  gds.cell("a").record(boundary);
  const std::string start = gds.take();
  gds.points(some);
  expect_refusal(start + repeated(gds.take(), 1049), cause);
}

TEST_F(Hostile, ALongOutlineThatIsUsedAgainAndAgain) {
  const Code zigzag{0, 200'000, many(Code{sign(9), sign(9), sign(9), sign(-9)}, 50'000)};
  const Code polygons{14, "a", 21, info(0x23), 1, 0, zigzag, many(Code{21, info(0)}, 999'999)};
  EXPECT_TRUE(has_text(run({"info"}, file(polygons)).out, "1,000,000"));
  const Code long_path{14, "a", 22, info(0xe3), 1, 0, 1, 5, zigzag};
  const Code other_widths{22, info(0x40), 2, 22, info(0x40), 1};
  expect_refusal(file({long_path, many(other_widths, 1000)}), "paths repeat their points in other widths");
}

TEST_F(Hostile, VastArrays) {
  const std::string cause = "columns or rows in one array";
  expect_refusal(file({14, "a", 20, info(0x67), 1, 0, 4, 2, 2, 1 << 24, 1}), cause);
  expect_refusal(
      design(
          "VIAS 1 ; - v ; END VIAS SPECIALNETS 1 ; - n + ROUTED m 1 ( 0 0 ) v DO 99999999 BY 1 STEP 1 1 ;"),
      cause);
  expect_refusal(design("VIAS 1 ; - v + LAYERS a b c + ROWCOL 1 9999999 + PATTERN 1_" +
                        repeated("RFA", 40'000) + " ; END VIAS FILLS 1 ; - VIA v ( 0 0 ) ; END FILLS"),
                 "blocks of cuts in generated vias");
}

TEST_F(Hostile, ArraysWithAPitchOffTheGrid) {
  expect_refusal(Gds().cell("t").array("a", 30'000, 30'000, {{0, 0}, {45'000, 0}, {0, 45'000}}).bytes(),
                 "pieces of arrays with a pitch off the grid");
  // The index grows with the pieces, not with their copies.
  const std::string saved = dir.path("out.mullion");
  const Points thirds{{0, 0}, {900 * 10 + 300, 0}, {0, 900 * 10 + 300}};
  const std::string pieces = Gds().cell("a").rectangle().cell("t").array("a", 900, 900, thirds).bytes();
  EXPECT_EQ(run({"build", "-o", saved}, pieces).status, 0);
  EXPECT_LT(std::filesystem::file_size(saved), 40 * 900 * 900);

  Gds gds;
  gds.cell("t");
  for (int i = 0; i < 1100; ++i) gds.array("a", 65'000, 1, {{0, 0}, {65'001, 0}, {0, 0}});
  expect_refusal(gds.bytes(), "columns and rows in arrays with a pitch off the grid");
}

TEST_F(Hostile, ManyLayersInManyCells) {
  expect_refusal(file(on_many_layers(65'536)), "more than 65535 layers");
  const Code placement{17, info(0x80), "a"};
  expect_refusal(file({on_many_layers(60'000), 14, "b", many(placement, 100'000)}),
                 "pairs of an instance and a layer");
  Code parents = on_many_layers(60'000);
  for (int i = 0; i < 300; ++i)
    parents.bytes += Code{14, std::string_view(std::to_string(i)), placement}.bytes;
  expect_refusal(file(parents), "pairs of a cell and a layer");
  expect_refusal(file({on_many_layers(60'000), many(Code{11, "m", 0, 0}, 16'000)}), "names for one layer");
}

TEST_F(Hostile, ALongNameThatEveryShapeWouldCopy) {
  const std::string library = "VERSION 5.8 ;\nMACRO m OBS LAYER " + std::string(100'000, 'x') + " ;" +
                              repeated(" RECT 0 0 1 1 ;", 100'000) + " END END m\n";
  expect_refusal(design(""), "line 2: expected a name of at most 512 bytes",
                 {"info", "--lef", dir.write("lef", library)});
}

TEST_F(Hostile, EndlessKindsOfWarning) {
  std::string statements;
  for (int i = 0; i < 1000; ++i) statements += "X" + std::to_string(i) + " ;\n";
  const std::string warnings = run({"info"}, design(statements)).err;
  EXPECT_EQ(std::count(warnings.begin(), warnings.end(), '\n'), 41);
  EXPECT_TRUE(has_text(warnings, "and 960 other warnings"));
}

TEST_F(Hostile, AFilterThatNestsWithoutEnd) {
  for (const std::string_view opening : {"(", "NOT "}) {
    const command::Result result =
        run({"query", "--bbox", "0,0,1,1", "--where", repeated(opening, 30'000)}, chain(1, place_plainly));
    EXPECT_EQ(result.status, 2);
    EXPECT_TRUE(has_text(result.err, "nests more than 100 deep"));
  }
}

}  // namespace
}  // namespace mullion::detail::layout
