// LEF and DEF, statement by statement, with results worked out from the language reference.

#include <gtest/gtest.h>

#include "tests/io/layout/opened.hpp"
#include "tests/support/command.hpp"
#include "tests/support/errors.hpp"

namespace mullion::detail::layout {
namespace {

constexpr std::string_view library = R"(VERSION 5.8 ;
UNITS TIME NANOSECONDS 1 ; DATABASE MICRONS 100 ; END UNITS
PROPERTYDEFINITIONS LAYER LEF58_TYPE STRING ; MACRO note STRING ; END PROPERTYDEFINITIONS
SPACING END SPACING
LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 2 ;
  ACCURRENTDENSITY RMS FREQUENCY 1 ; WIDTH 9 ; TABLEENTRIES 1 ;
  PROPERTY note "WIDTH 9 ; END m1" ;
END m1
LAYER cut TYPE CUT ; END cut
LAYER m2 TYPE ROUTING ; DIRECTION VERTICAL ; WIDTH 4 ; END m2
LAYER m3 TYPE ROUTING ; DIRECTION VERTICAL ; WIDTH 2 ; PROPERTY LEF58_WIDTH "WIDTH 6 WRONGDIRECTION ;" ; END m3
VIA v12 DEFAULT LAYER m1 ; RECT -2 -1 2 1 ; LAYER cut ; RECT -1 -1 1 1 ; LAYER m2 ; RECT -2 -3 2 3 ; END v12
VIARULE many GENERATE LAYER m1 ; ENCLOSURE 1 1 ; END many
NONDEFAULTRULE unused LAYER m1 WIDTH 3 ; END m1 END
NONDEFAULTRULE wide LAYER m1 WIDTH 10 ; END m1 END wide
SITE core SIZE 1 BY 10 ; END core
MACRO gate  # A comment ; END gate
  SIZE 20 BY 10 ;
  PIN A DIRECTION INPUT ; PORT LAYER m1 ; RECT 1 2 4 3 ; END END A
  OBS LAYER m2 ; RECT 5 5 6 6 ; END
END gate
MACRO shifted ORIGIN 10 5 ; SIZE 20 BY 10 ; OBS LAYER m1 ; RECT -9 -3 -6 -2 ; END END shifted
MACRO varied SIZE 50 BY 50 ;
  PIN P PORT LAYER m1 ; POLYGON 0 0 4 0 0 4 ; PATH 10 0 20 0 ; WIDTH 4 ; PATH MASK 1 30 0 ; END
        PORT VIA 40 0 v12 ; END END P
  OBS LAYER m3 ; RECT MASK 2 ITERATE 0 0 1 1 DO 2 BY 1 STEP 5 0 ; END
END varied
END LIBRARY
)";

/// With one unit to a micrometre.
std::string design(std::string_view sections) {
  return "VERSION 5.8 ;\nDESIGN top ;\nUNITS DISTANCE MICRONS 1 ;\n" + std::string(sections) +
         "\nEND DESIGN\n";
}

Texts shapes_of(std::string_view sections, std::string_view fields = "", const QueryOptions& options = {}) {
  const Opened chip(design(sections), library);
  EXPECT_EQ(chip.warnings(), "");
  return chip.hits(fields, options);
}

Texts route(const std::string& wiring, std::string_view fields = "") {
  return shapes_of("NETS 1 ; - n " + wiring + " ; END NETS", fields, {.where = "purpose = 'wire'"});
}

TEST(Def, PutsTheCornerOfAComponentAtItsPointInAllOrientations) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"N", "101,2..104,3"},  {"S", "116,7..119,8"},  {"W", "107,1..108,4"},  {"E", "102,16..103,19"},
      {"FN", "116,2..119,3"}, {"FS", "101,7..104,8"}, {"FW", "102,1..103,4"}, {"FE", "107,16..108,19"}};
  for (const auto& [orientation, expected] : cases) {
    for (const std::string macro : {"gate", "shifted"}) {
      std::string component = "- u1 " + macro;
      component.append(" + SOURCE DIST + PLACED ( 100 0 ) ").append(orientation);
      EXPECT_EQ(shapes_of("COMPONENTS 1 ; " + component + " ; END COMPONENTS", "", {.layers = {"m1"}}),
                Texts{expected})
          << component;
    }
  }
}

TEST(Def, GivesPinsTheirNetsWhicheverSectionComesFirst) {
  const std::string components =
      "COMPONENTS 2 ; - u1 gate + FIXED ( 0 0 ) N ; - a/u\\[2\\] gate + COVER ( 50 0 ) N ; END COMPONENTS ";
  const std::string nets =
      "SPECIALNETS 1 ; - VDD ( * A ) ; END SPECIALNETS "
      "NETS 2 ; - clk ( PIN clk ) ( u1 A + SYNTHESIZED ) + USE CLOCK ; - MUSTJOIN ( u1 A ) + WEIGHT 2 ; END "
      "NETS ";
  for (const std::string& sections : {components + nets, nets + components}) {
    EXPECT_EQ(shapes_of(sections, "cell,path,purpose,pin,net"),
              (Texts{"gate top/a/u[2] obstruction 55,5..56,6", "gate top/a/u[2] pin A VDD 51,2..54,3",
                     "gate top/u1 obstruction 5,5..6,6", "gate top/u1 pin A clk 1,2..4,3"}));
  }
}

TEST(Def, DrawsEveryGeometryOfAMacro) {
  EXPECT_EQ(shapes_of("COMPONENTS 1 ; - u varied + PLACED ( 0 0 ) N ; END COMPONENTS", "layer,purpose"),
            (Texts{"cut pin 39,-1..41,1", "m1 pin 0,0 0,4 4,0", "m1 pin 28,-2..32,2", "m1 pin 38,-1..42,1",
                   "m1 pin 9,-1..21,1", "m2 pin 38,-3..42,3", "m3 obstruction 0,0..1,1",
                   "m3 obstruction 5,0..6,1"}));
}

TEST(Def, DrawsEachPortOfADesignPin) {
  EXPECT_EQ(shapes_of("PINS 1 ; - p + NET n + DIRECTION INPUT"
                      " + PORT + LAYER m1 MASK 1 SPACING 3 ( -1 0 ) ( 1 5 ) + PLACED ( 100 0 ) W"
                      " + PORT + POLYGON m2 ( 0 0 ) ( 4 * ) ( * 4 ) + VIA v12 ( 10 0 ) + FIXED ( 0 50 ) N ;"
                      " END PINS",
                      "layer,purpose,pin,net"),
            (Texts{"cut pin p n 9,49..11,51", "m1 pin p n 8,49..12,51", "m1 pin p n 95,-1..100,1",
                   "m2 pin p n 0,50 4,50 4,54", "m2 pin p n 8,47..12,53"}));
}

TEST(Def, ExtendsAWireByHalfItsWidthUnlessAPointSaysOtherwise) {
  EXPECT_EQ(route("+ ROUTED m1 ( 0 0 ) ( 50 * )"), Texts{"-1,-1..51,1"});
  EXPECT_EQ(route("+ FIXED m2 ( 0 0 0 ) ( * 50 7 )"), Texts{"-2,0..2,57"});
  EXPECT_EQ(route("+ ROUTED m1 ( 0 0 ) ( 50 * ) MASK 2 ( * 20 )"),
            Texts{"-1,-1 -1,1 49,1 49,21 51,-1 51,21"});
}

TEST(Def, WidensAWireThatRunsInTheWrongDirection) {
  EXPECT_EQ(route("+ ROUTED m3 ( 0 0 ) ( 50 * ) NEW m3 ( 90 0 ) ( * 50 )"),
            (Texts{"-1,-3..51,3", "89,-1..91,51"}));
}

TEST(Def, LeavesAGapBeforeAVirtualPoint) {
  EXPECT_EQ(route("+ ROUTED m1 ( 0 0 ) ( 10 * ) VIRTUAL ( 30 20 ) ( 40 * )"),
            (Texts{"-1,-1..11,1", "29,19..41,21"}));
  EXPECT_EQ(route("+ ROUTED m1 ( 0 5 ) VIRTUAL ( 30 * ) RECT ( 0 0 2 3 )"), Texts{"30,5..32,8"});
}

TEST(Def, PutsAPatchAtTheLastPoint) {
  EXPECT_EQ(route("+ ROUTED m1 ( 0 0 ) ( 10 * ) MASK 1 RECT ( -3 0 1 5 )"),
            (Texts{"-1,-1..11,1", "7,0..11,5"}));
}

TEST(Def, SwitchesLayerAndWidthAtAViaInMidRoute) {
  const std::string wiring = "+ ROUTED m1 ( 0 0 ) ( 10 * ) v12 ( * 20 ) MASK 031 v12 E ( 30 * )";
  EXPECT_EQ(route(wiring, "layer"), (Texts{"m1 -1,-1..11,1", "m1 9,19..31,21", "m2 8,-2..12,22"}));
  EXPECT_EQ(shapes_of("NETS 1 ; - n " + wiring + " ; END NETS", "path,net",
                      {.layers = {"m2"}, .where = "purpose = 'via'"}),
            (Texts{"top/v12#1 n 8,-3..12,3", "top/v12#2 n 7,18..13,22"}));
}

TEST(Def, TakesWidthsFromNonDefaultRules) {
  EXPECT_EQ(route("+ ROUTED m1 ( 0 0 ) ( 50 * ) NEW m1 TAPER ( 0 90 ) ( 50 * ) + NONDEFAULTRULE wide"),
            (Texts{"-1,89..51,91", "-5,-5..55,5"}));
  EXPECT_EQ(route("+ SUBNET s ( VPIN v ) NONDEFAULTRULE wide ROUTED m1 ( 0 0 ) ( 50 * )"),
            Texts{"-5,-5..55,5"});
  EXPECT_EQ(
      shapes_of("NONDEFAULTRULES 1 ; - own + HARDSPACING + LAYER m1 WIDTH 6 SPACING 4 ; END NONDEFAULTRULES"
                " NETS 1 ; - n + ROUTED m1 TAPERRULE own ( 0 0 ) ( 50 * ) ; END NETS"),
      Texts{"-3,-3..53,3"});
}

TEST(Def, DrawsADiagonalWithItsStyle) {
  EXPECT_EQ(shapes_of("STYLES 1 ; - STYLE 1 ( 1 1 ) ( -1 1 ) ( -1 -1 ) ( 1 -1 ) ; END STYLES"
                      " NETS 1 ; - n + ROUTED m1 STYLE 1 ( 0 0 ) ( 10 10 ) ; END NETS"),
            Texts{"-1,-1 -1,1 1,-1 9,11 11,9 11,11"});
}

TEST(Def, EndsSpecialWiresFlushAndTakesTheirShapesAndArrays) {
  EXPECT_EQ(shapes_of("SPECIALNETS 1 ; - VDD + ROUTED m1 8 + SHAPE STRIPE ( 0 0 ) ( 50 * )"
                      " NEW m2 0 ( 0 100 ) v12 DO 2 BY 1 STEP 10 0"
                      " + SHIELD clk m1 2 ( 0 20 ) ( 9 * 3 ) + RECT m1 ( 0 30 ) ( 5 35 )"
                      " + FIXED + SHAPE RING + MASK 1 + POLYGON m1 ( 0 40 ) ( 5 * ) ( * 45 )"
                      " + VIA v12 W ( 0 200 ) ( 10 200 ) + USE POWER ; END SPECIALNETS",
                      "purpose", {.layers = {"m1"}, .net = "VDD"}),
            (Texts{"via -1,198..1,202", "via -2,99..2,101", "via 8,99..12,101", "via 9,198..11,202",
                   "wire 0,-4..50,4", "wire 0,19..12,21", "wire 0,30..5,35", "wire 0,40 5,40 5,45"}));
}

TEST(Def, BuildsViasFromRulesAndFromShapes) {
  const auto via = [](const std::string& definition) {
    return shapes_of(
        "VIAS 1 ; - v " + definition + " ; END VIAS NETS 1 ; - n + ROUTED m1 ( 0 0 ) v ; END NETS", "layer");
  };
  const std::string rule =
      "+ VIARULE many + CUTSIZE 2 2 + LAYERS m1 cut m2 + CUTSPACING 2 4 + ENCLOSURE 1 0 0 3 ";
  EXPECT_EQ(via(rule + "+ ROWCOL 1 2"),
            (Texts{"cut -3,-1..-1,1", "cut 1,-1..3,1", "m1 -4,-1..4,1", "m2 -3,-4..3,4"}));
  EXPECT_EQ(via(rule + "+ ROWCOL 2 2 + ORIGIN 10 0 + OFFSET 0 1 2 0 + PATTERN 1_8_1_4"),
            (Texts{"cut 11,2..13,4", "cut 7,-4..9,-2", "m1 6,-3..14,5", "m2 9,-7..15,7"}));
  EXPECT_EQ(via("+ RECT m1 + MASK 1 ( -1 -1 ) ( 1 1 ) + POLYGON m2 ( 0 0 ) ( 3 0 ) ( 0 3 )"),
            (Texts{"m1 -1,-1..1,1", "m2 0,0 0,3 3,0"}));
}

TEST(Def, CountsFillsButNotBlockagesAsDensity) {
  const Opened chip(
      design("BLOCKAGES 2 ; - LAYER m1 + SPACING 1 RECT ( 0 0 ) ( 9 9 ) ;"
             " - PLACEMENT + SOFT RECT ( 0 0 ) ( 5 5 ) ; END BLOCKAGES"
             " FILLS 2 ; - LAYER m1 + OPC RECT ( 0 0 ) ( 5 4 ) POLYGON ( 0 0 ) ( 10 0 ) ( 10 4 ) ;"
             " - VIA v12 + OPC ( 50 0 ) ; END FILLS"),
      library);
  EXPECT_EQ(chip.hits("purpose", {.layers = {"m1"}}),
            (Texts{"blockage 0,0..9,9", "fill 0,0 10,0 10,4", "fill 0,0..5,4", "fill 48,-1..52,1"}));
  EXPECT_DOUBLE_EQ(chip.source().select({.layers = {"m1"}})->density({{0, 0}, {10, 10}}).at(0).share, 0.35);
}

TEST(Def, PicksNetsByNameOrGlobAndABusBitByItself) {
  const Opened chip(
      design("NETS 3 ; - data[3] + ROUTED m1 ( 0 0 ) ( 2 * ) ; - data3 + ROUTED m1 ( 0 0 ) ( 4 * ) ;"
             " - data\\[4\\] + ROUTED m1 ( 0 0 ) ( 6 * ) ; END NETS"),
      library);
  EXPECT_EQ(chip.hits("net", {.net = "data[3]"}), Texts{"data[3] -1,-1..3,1"});
  EXPECT_EQ(chip.hits("net", {.net = "data\\[4\\]"}), Texts{"data[4] -1,-1..7,1"});
  EXPECT_EQ(chip.hits("", {.net = "data[*]"}).size(), 2);
  EXPECT_EQ(chip.hits("", {.net = "d?ta*"}).size(), 3);
  EXPECT_EQ(chip.warnings(), "");
  EXPECT_EQ(chip.hits("", {.net = "dta"}), Texts{});
  EXPECT_TRUE(has_text(chip.warnings(), "--net dta: the design has no such net"));
}

TEST(Def, FindsAGridForDifferentUnits) {
  const Opened chip(
      "VERSION 5.8 ; DESIGN top ; UNITS DISTANCE MICRONS 400 ;"
      " COMPONENTS 1 ; - u c + PLACED ( 1 0 ) N ; END COMPONENTS END DESIGN",
      "UNITS DATABASE MICRONS 1000 ; END UNITS MACRO c SIZE 1 BY 1 ;"
      " OBS LAYER m ; RECT 0.001 0 0.5 1 ; END END c");
  EXPECT_EQ(chip.hits(), Texts{"0.0035,0..0.5025,1"});
  EXPECT_EQ(chip.info().unit, 0.0005);
}

TEST(Def, PassesOverWhatDrawsNothingAndWarnsOfWhatItLeavesOut) {
  const Opened chip(
      design("HISTORY it's \"odd # text ;\nPROPERTYDEFINITIONS NET w REAL ; END PROPERTYDEFINITIONS\n"
             "DIEAREA ( 0 0 ) ( 9 9 ) ; ROW r core 0 0 N DO 9 BY 1 STEP 1 0 ;\n"
             "GROUPS 1 ; - g u* ; END GROUPS BEGINEXT \"x\" NETS ENDEXT\n"
             "COMPONENTS 1 ; - u gate + UNPLACED ; END COMPONENTS"),
      library);
  EXPECT_EQ(chip.hits(), Texts{});
  EXPECT_TRUE(chip.warnings().ends_with("layout: left out a component that is not placed\n"));
  EXPECT_EQ(split(chip.warnings(), '\n').size(), 2);
}

std::string small_chip() {
  return design(
      "COMPONENTS 1 ;\n- u1 gate + PLACED ( 0 0 ) N ;\nEND COMPONENTS\n"
      "NETS 1 ;\n- n ( u1 A ) + ROUTED m1 ( 0 0 ) ( 10 * ) v12 ( * 20 ) ;\nEND NETS");
}

TEST(Def, ReadsGzippedAsPlain) {
  const auto gzipped = [](std::string_view text) {
    return command::run({"gzip", "-c"}, std::string(text)).out;
  };
  const Texts plain = Opened(small_chip(), library).hits();
  EXPECT_EQ(plain.size(), 7);
  EXPECT_EQ(Opened(gzipped(small_chip()), gzipped(library)).hits(), plain);
}

/// Comments after each statement, and the given line ends.
std::string with_remarks(std::string_view text, std::string_view line_end) {
  std::string changed;
  for (const std::string_view line : split(text, '\n'))
    changed.append("# \"END ;").append(line_end).append(line).append(" #; x").append(line_end);
  return changed;
}

TEST(Def, ReadsAlikeWithCommentsAndAnyLineEnds) {
  for (const std::string_view line_end : {"\n", "\r\n", "\r"}) {
    const Opened chip(with_remarks(small_chip(), line_end), with_remarks(library, line_end));
    EXPECT_EQ(chip.hits("layer,path,net"), Opened(small_chip(), library).hits("layer,path,net"));
    EXPECT_EQ(chip.warnings(), "");
  }
}

TEST(Def, MatchesEscapedNamesWithPlainOnes) {
  const Opened chip(
      design(R"(COMPONENTS 1 ; - a\/b\;\#\ c \cell + PLACED ( 0 0 ) N ; END COMPONENTS
                              NETS 1 ; - \$n\\1 ( a/b\;#\ c D[0] ) ; END NETS)"),
      R"(VERSION 5.8 ; MACRO cell PIN D\[0\] PORT LAYER m ; RECT 0 0 1 1 ; END END D[0] END cell)");
  EXPECT_EQ(chip.hits("path,pin,net"), Texts{R"(top/a/b;# c D[0] $n\1 0,0..1,1)"});
}

TEST(Def, LosesNothingAfterAnUnknownSection) {
  for (const std::string unknown : {"NOVELTY 1 ;\n- x + Y 2 ;\nEND NOVELTY\n", "NOVELTY\nEND NOVELTY\n",
                                    "NOVELTY x\n  Y 2 ;\nEND x\n", "NOVELTY x\nEND x\n"}) {
    std::string def = small_chip();
    std::string lef(library);
    def.insert(def.find("COMPONENTS"), unknown);
    lef.insert(lef.find("MACRO gate"), unknown);
    const Opened chip(def, lef);
    EXPECT_EQ(chip.hits(), Opened(small_chip(), library).hits()) << unknown;
    EXPECT_TRUE(has_text(chip.warnings(), "skipped 'NOVELTY'"));
  }
}

TEST(Def, TakesItsLefsInEitherOrder) {
  const files::TempDir dir;
  const std::size_t macros = library.find("MACRO gate");
  const std::string def = dir.write("def", small_chip());
  const std::string technology = dir.write("technology", library.substr(0, macros));
  const std::string cells =
      dir.write("cells", "UNITS DATABASE MICRONS 1000 ; END UNITS\nLAYER m2 TYPE ROUTING ; END m2\n" +
                             std::string(library.substr(macros)));
  const auto answer = [&](const std::string& first, const std::string& second) {
    return command::output_of({"info", def, "--lef", first, "--lef", second}) +
           command::output_of({"query", def, "--lef", first, "--lef", second, "--bbox=-99,-99,99,99"});
  };
  EXPECT_EQ(answer(cells, technology), answer(technology, cells));
}

TEST(Def, RefusesALefThatWouldLoseASizeOrAShapeToAMissingSemicolon) {
  EXPECT_TRUE(has_text(refusal_of(small_chip(), "VERSION 5.8 ;\nMACRO a CLASS CORE\nSIZE 1 BY 1 ; END a"),
                       "line 3: expected ';', but found 'SIZE'"));
  EXPECT_TRUE(has_text(
      refusal_of(small_chip(),
                 "VERSION 5.8 ;\nMACRO a PIN p PORT LAYER m ; CLASS CORE\nRECT 0 0 1 1 ; END END p END a"),
      "line 3: expected ';', but found 'RECT'"));
}

TEST(Def, NamesAllThatAMissingLefWouldDefine) {
  const std::string message = refusal_of(small_chip());
  for (const char* part : {"--lef", "unknown layers: m1", "unknown macros: gate", "unknown vias: v12"}) {
    EXPECT_TRUE(has_text(message, part));
  }
}

TEST(Def, DrawsWhatItSpellsOutOnALayerThatNoLefDefines) {
  const std::string stripe = design("SPECIALNETS 1 ; - VDD + ROUTED m9 2 ( 0 0 ) ( 9 * ) ; END SPECIALNETS");
  EXPECT_EQ(Opened(stripe).warnings(), "");
  const Opened chip(stripe, library);
  EXPECT_EQ(chip.hits("layer"), Texts{"m9 0,-1..9,1"});
  EXPECT_TRUE(has_text(chip.warnings(), "no LEF defines these layers: m9"));
}

TEST(Def, NamesTheFileLineAndCauseOfAFault) {
  EXPECT_TRUE(has_text(refusal_of(design("NETS 1 ;\n- n + ROUTED m1 ( 0 zero ) ;\nEND NETS"), library),
                       "layout: line 5: expected a number, but found 'zero'"));
  EXPECT_TRUE(has_text(refusal_of(small_chip(), "VERSION 5.8 ;\nMACRO a\nOBS RECT 0 0 1 1 ;"),
                       "library: line 3: a shape comes before any LAYER"));
  EXPECT_TRUE(has_text(refusal_of(small_chip(), library.substr(0, library.find("END varied"))), "truncated"));
  EXPECT_TRUE(has_text(refusal_of(small_chip(), small_chip()), "library: not a LEF file"));
  EXPECT_TRUE(has_text(refusal_of(small_chip(), "name;width;\nm1;2;\n"), "library: not a LEF file"));
  EXPECT_TRUE(has_text(refusal_of(library), "give this one with --lef"));
}

TEST(Def, IsRefusedOrReadWholeIfASemicolonIsMissing) {
  const std::string whole = design(
      "DIEAREA ( 0 0 ) ( 9 9 ) ; COMPONENTS 2 ; - a gate + PLACED ( 0 0 ) N ; - b gate + PLACED ( 30 0 ) N ;"
      " END COMPONENTS FILLS 2 ; - LAYER m1 RECT ( 0 0 ) ( 1 1 ) ; - LAYER m2 RECT ( 0 0 ) ( 1 1 ) ; END "
      "FILLS"
      " NETS 2 ; - n + USE CLOCK ; - m + ROUTED m1 ( 0 0 ) ( 5 * ) ; END NETS");
  for (std::size_t at = whole.find(';'); at != std::string::npos; at = whole.find(';', at + 1)) {
    const std::string lacking = std::string(whole).erase(at, 1);
    if (refusal_of(lacking, library) != "accepted") continue;
    EXPECT_EQ(Opened(lacking, library).hits("layer,path,net"), Opened(whole, library).hits("layer,path,net"))
        << at;
  }
}

TEST(Def, IsRefusedWhereverItIsCutShort) {
  const std::string whole = small_chip();
  for (std::size_t size = whole.find("UNITS"); size + 1 < whole.size(); ++size) {
    ASSERT_TRUE(has_text(refusal_of(whole.substr(0, size), library), "the file is truncated")) << size;
  }
}

TEST(Def, SurvivesDamageToAnyByte) { EXPECT_GT(refusals_under_damage(small_chip(), library), 100); }

}  // namespace
}  // namespace mullion::detail::layout
