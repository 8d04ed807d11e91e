// The questions that a layout answers, on the sample chip and on layouts small enough to work out by hand.

#include <gtest/gtest.h>

#include "engine/polygon/prepared_polygon.hpp"
#include "tests/io/layout/opened.hpp"
#include "tests/support/command.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/generators.hpp"

namespace mullion::detail::layout {
namespace {

std::string sample(const std::string& extension) {
  return files::read(files::in_repository("datasets/chip." + extension));
}

/// Three squares that abut in a row on m1, and a triangle on m2 within a component.
Opened row_of_three() {
  return Opened(
      "VERSION 5.8 ; DESIGN top ; UNITS DISTANCE MICRONS 1 ;"
      " COMPONENTS 1 ; - u c + PLACED ( 0 0 ) N ; END COMPONENTS FILLS 1 ; - LAYER m1"
      " RECT ( 0 0 ) ( 2 2 ) RECT ( 2 0 ) ( 4 2 ) RECT ( 4 0 ) ( 6 2 ) ; END FILLS END DESIGN",
      "LAYER m1 TYPE ROUTING ; END m1 LAYER m2 TYPE ROUTING ; END m2\n"
      "MACRO c SIZE 8 BY 8 ; OBS LAYER m2 ; POLYGON 0 0 8 0 0 8 ; END END c");
}

std::string as_gds(const Opened& chip, const QueryOptions& options, const std::vector<Box>& windows,
                   std::uint64_t limit = UINT64_MAX) {
  std::string file;
  const std::uint64_t written = chip.source().select(options)->write_gds(
      windows, limit, [&](std::string_view bytes) { file += bytes; });
  EXPECT_EQ(written, Opened(file).hits().size());
  return file;
}

TEST(LayoutSource, TellsTouchingFromOverlappingAndInside) {
  const Opened chip = row_of_three();
  const Box window{{2, 0}, {5, 2}};
  EXPECT_EQ(chip.hits("", {.layers = {"m1"}}, window).size(), 3);
  EXPECT_EQ(chip.hits("", {.layers = {"m1"}, .match = Match::overlaps}, window),
            (Texts{"2,0..4,2", "4,0..6,2"}));
  EXPECT_EQ(chip.hits("", {.match = Match::inside}, window), Texts{"2,0..4,2"});
  EXPECT_EQ(chip.hits("", {}, {{4, 4}, {9, 9}}).size(), 1);
  EXPECT_EQ(chip.hits("", {.match = Match::overlaps}, {{4, 4}, {9, 9}}).size(), 0);
}

TEST(LayoutSource, DoesNotRoundAWindowBetweenGridPoints) {
  EXPECT_EQ(row_of_three().hits("", {.layers = {"m1"}}, {{2.0001, 1}, {3.9999, 1}}), Texts{"2,0..4,2"});
  EXPECT_EQ(row_of_three().hits("", {}, {{4.0001, 4}, {9, 9}}), Texts{});
}

TEST(LayoutSource, ClipsHitsAndNumbersSegments) {
  const Opened chip = row_of_three();
  EXPECT_EQ(chip.hits("", {.clip = true}, {{4, 1}, {9, 9}}), (Texts{"4,1 4,4 7,1", "4,1..6,2"}));
  EXPECT_EQ(chip.hits("", {.segments = true}, {{3, 3}, {9, 9}}), Texts{"1 0,8 8,0"});
}

/// The rows after the header.
std::string ask_sample(const std::string& subcommand, Texts flags) {
  flags.insert(flags.begin(), {subcommand, files::in_repository("datasets/chip.gds")});
  const std::string out = command::output_of(flags);
  return out.substr(out.find("WKT\n") == std::string::npos ? 0 : out.find('\n') + 1);
}

TEST(LayoutSource, TakesARectangularPolygonAsTheSameBox) {
  for (Texts flags :
       {Texts{"--labels"}, {"--match", "inside"}, {"--segments", "--match", "overlaps"}, {"--count"}}) {
    Texts by_box = flags;
    by_box.insert(by_box.end(), {"--bbox", "10.09,9.75,54.45,10.66"});
    flags.insert(flags.end(),
                 {"--polygon", "POLYGON ((10.09 9.75,54.45 9.75,54.45 10.66,10.09 10.66,10.09 9.75))"});
    EXPECT_TRUE(ask_sample("query", flags) == ask_sample("query", by_box)) << flags[0];
  }
}

TEST(LayoutSource, CutsToAPolygonAndMeasuresWhatIsLeft) {
  const Opened chip = row_of_three();
  const PolygonWindow window(mullion::Polygon{{{1, 0}, {5, 0}, {1, 4}}});
  Texts hits;
  chip.source()
      .select({.layers = {"m1"}, .fields = Texts{"area"}, .clip = true})
      ->visit_polygon(*PreparedPolygon::of(window), [&](const Hit& hit) {
        hits.push_back(text_of(hit));
        return true;
      });
  EXPECT_EQ(hits, (Texts{"2.0 1,0..2,2", "3.5 2,0 2,2 3,2 4,0 4,1", "0.5 4,0 4,1 5,0"}));
  EXPECT_DOUBLE_EQ(chip.source().select({})->density_in_polygon(*PreparedPolygon::of(window)).at(0).share,
                   6.0 / 8);
  EXPECT_EQ(chip.hits("area", {.where = "area > 4"}), Texts{"32.0 0,0 0,8 8,0"});
}

Texts nearest_to(const Point& point, const Nearness& nearness, QueryOptions options) {
  const Opened chip = row_of_three();
  options.fields.emplace();
  Texts hits;
  chip.source().select(options)->visit_nearest(point, nearness, [&](const Hit& hit, double distance) {
    hits.push_back(std::to_string(distance).substr(0, 4) + ": " + text_of(hit));
    return true;
  });
  return hits;
}

TEST(LayoutSource, FindsTheNearestShapesOrSegments) {
  EXPECT_EQ(nearest_to({4, 3}, {4}, {.match = Match::inside, .clip = true}),
            (Texts{"0.00: 0,0 0,8 8,0", "1.00: 2,0..4,2", "1.00: 4,0..6,2", "2.23: 0,0..2,2"}));
  EXPECT_EQ(nearest_to({9, 6}, {9, 5}, {.where = "purpose = 'fill'"}), Texts{"5.00: 4,0..6,2"});
  EXPECT_EQ(nearest_to({4, 3}, {1}, {.segments = true}), Texts{"0.70: 1 0,8 8,0"});
  EXPECT_EQ(nearest_to({1e300, 0}, {9}, {}).size(), 4);
}

TEST(LayoutSource, StopsAtADepthInHitsAndInInfo) {
  const Opened chip = row_of_three();
  EXPECT_EQ(chip.hits("", {.depth = 0}).size(), 3);
  EXPECT_EQ(chip.hits("", {.depth = 1}).size(), 4);
  EXPECT_EQ(chip.source().info({.depth = 0}).extent, (Box{{0, 0}, {6, 2}}));
  EXPECT_EQ(chip.info().extent, (Box{{0, 0}, {8, 8}}));
}

TEST(LayoutSource, WritesAClipOrSeveralAsGds) {
  const Opened chip = row_of_three();
  EXPECT_EQ(Opened(as_gds(chip, {.clip = true}, {{{4, 1}, {9, 9}}})).hits("layer,path"),
            (Texts{"1/0 top 4,1..6,2", "2/0 top 4,1 4,4 7,1"}));
  EXPECT_TRUE(has_text(chip.warnings(), "m1 is 1/0, m2 is 2/0"));
  EXPECT_EQ(Opened(as_gds(chip, {}, {{{0, 0}, {1, 1}}, {{5, 0}, {9, 9}}}, 1)).hits("path"),
            (Texts{"top/top_0 0,0..2,2", "top/top_1 4,0..6,2"}));
  EXPECT_EQ(Opened(as_gds(chip, {}, {{{50, 50}, {60, 60}}})).hits(), Texts{});
  EXPECT_FALSE(has_text(chip.warnings(), "thinner than a grid step"));
  EXPECT_EQ(Opened(as_gds(chip, {.clip = true}, {{{1.0001, 1}, {1.0004, 2}}})).hits(), Texts{});
  EXPECT_TRUE(has_text(chip.warnings(), "thinner than a grid step"));
}

TEST(LayoutSource, AnswersAlikeFromTheSamplesGdsAndDef) {
  const Opened gds(sample("gds"), "", sample("layers"));
  const Opened def(sample("def"), sample("lef"));
  EXPECT_EQ(gds.hits("layer_name").size(), 7837);
  EXPECT_EQ(gds.hits("layer_name"), def.hits("layer"));
}

TEST(LayoutSource, AddsUpTheDensityOfAWindowThatTakesManyTiles) {
  const Opened chip(
      "VERSION 5.8 ; DESIGN top ; UNITS DISTANCE MICRONS 1 ;"
      " COMPONENTS 1 ; - u c + PLACED ( 0 0 ) N ; END COMPONENTS END DESIGN",
      "MACRO c SIZE 8 BY 8 ; OBS LAYER m ; RECT ITERATE 0 0 2 1 DO 300 BY 300 STEP 3 3 ;"
      " RECT ITERATE 0 0 1 2 DO 300 BY 300 STEP 3 3 ; END END c");
  EXPECT_DOUBLE_EQ(chip.source().select({})->density({{0, 0}, {900, 1800}}).at(0).share, 1.0 / 6);
  const PolygonWindow frame(mullion::Polygon{{{0, 0}, {0, 1800}, {900, 1800}, {900, 0}},
                                             {{{30, 30}, {30, 480}, {630, 480}, {630, 30}}}});
  EXPECT_NEAR(chip.source().select({})->density_in_polygon(*PreparedPolygon::of(frame)).at(0).share, 2.0 / 15,
              1e-12);
}

Texts layers_picked(const Texts& patterns, std::string_view layer_map) {
  const Opened chip(sample("gds"), "", layer_map);
  Texts names;
  for (const LayerInfo& layer : chip.source().info({.layers = patterns}).layers) names.push_back(layer.name);
  return names;
}

TEST(Layers, ArePickedByNumbersNamesAndWildcards) {
  EXPECT_EQ(layers_picked({"68/20", "71/20"}, ""), (Texts{"68/20", "71/20"}));
  EXPECT_EQ(layers_picked({"68"}, ""), (Texts{"68/20", "68/44"}));
  EXPECT_EQ(layers_picked({"*/44"}, ""), (Texts{"68/44", "69/44", "70/44"}));
  EXPECT_EQ(layers_picked({"via?,poly"}, sample("layers")), (Texts{"66/20", "68/44", "69/44", "70/44"}));
  EXPECT_TRUE(
      fails_with<UsageError>([] { return layers_picked({"met1"}, ""); }, "--layer-map gives them names"));
}

TEST(Layers, TakeNamesFromTablesAsToolsAndPeopleWriteThem) {
  for (const char* table : {
           "met1 68/20\n",
           "# Comment\r\n\r\nmet1\t68\t20\r\n",
           "\xef\xbb\xbfName;Layer;Datatype\n\"met1\";68;20\n",
           "datatype,layer,name\n20,68,met1\n",
           "68/20 : met1\n",
           "met1 = 68:20 // first metal\n",
           "met1 drawing 68 20\nmet1 pin 68 44\n",
           "DIEAREA ALL 235 4\nmet1 LEFPIN,NET,SPNET,PIN,VIA 68 20\nNAME met1/LABEL 68 44\n",
           ("<?xml version=\"1.0\"?><layer-properties><properties><name>met1.drawing - 68/20</name>"
            "<source>68/20@1</source></properties></layer-properties>"),
           ("<layer-properties><properties><name>Metals</name><source>*/*@*</source><group-members><name/>"
            "<source>met1 68/20@1</source></group-members></properties></layer-properties>"),
       }) {
    EXPECT_EQ(layers_picked({"met1"}, table), Texts{"68/20"}) << table;
  }
}

TEST(Layers, RefuseATableThatCannotBeRead) {
  EXPECT_TRUE(
      has_text(refusal_of(sample("gds"), "", "met1 68/20\nmet2 sixty-nine\n"), "layers: line 2: expected"));
  EXPECT_TRUE(has_text(refusal_of(sample("gds"), "", "Dear Sir or Madam\n"), "layers: not a layer map"));
  EXPECT_TRUE(has_text(refusal_of(sample("gds"), "", "met1,68,20\nmet2,,20\n"), "layers: line 2: expected"));
  for (const std::string cell : {"n/a", "#REF!"})
    EXPECT_TRUE(
        has_text(Opened(sample("gds"), "", "met1," + cell + ",20\nmet2,69,20\n").warnings(), "line 1"));
}

std::string saved(const Opened& chip, const QueryOptions& options = {}) {
  const files::TempDir folder;
  save_source(chip.source(), options, folder.path("chip.mullion"));
  return files::read(folder.path("chip.mullion"));
}

TEST(SavedLayout, GivesTheAnswersOfItsSourceInTheirOrder) {
  for (const bool is_def : {false, true}) {
    const Opened chip(sample(is_def ? "def" : "gds"), is_def ? sample("lef") : "", sample("layers"));
    const Opened reopened(saved(chip));
    reopened.source().verify();
    for (QueryOptions options : {QueryOptions{.labels = true}, {.layers = {"met?"}, .depth = 0}}) {
      options.expected_windows = 1;
      for (const Box& window : {everywhere, Box{{10, 10}, {20, 20}}, Box{{60, 0}, {60, 40}}}) {
        const Texts expected = hits_of(*chip.source().select(options), window);
        EXPECT_EQ(hits_of(*reopened.source().select(options), window), expected);
        EXPECT_EQ(reopened.source().select(options)->count(window), expected.size());
      }
    }
    EXPECT_EQ(reopened.hits("layer,layer_name,net").size(), 7837);
    EXPECT_EQ(saved(reopened), saved(chip));
  }
}

TEST(SavedLayout, KeepsTheChosenTopAndLayersButNoFilter) {
  const Opened chip = row_of_three();
  EXPECT_EQ(Opened(saved(chip, {.top = "c"})).hits("path"), Texts{"c 0,0 0,8 8,0"});
  EXPECT_EQ(Opened(saved(chip, {.layers = {"m1"}})).hits().size(), 3);
  EXPECT_TRUE(fails_with<UsageError>([&] { return saved(chip, {.depth = 0}); }, "keeps its hierarchy whole"));
}

/// All that reads a layout's arrays. It may refuse, but must return.
void ask_everything(const Opened& chip) {
  const Box window{{10, 1}, {56, 5}};
  std::ignore = chip.info();
  for (const QueryOptions& options : {QueryOptions{.clip = true, .labels = true}, {.depth = 1}}) {
    const std::unique_ptr<Selection> selection = chip.source().select(options);
    std::ignore = selection->count(window);
    std::ignore = selection->density(window);
    const auto take = [](const Hit& hit) { return !text_of(hit).empty(); };
    selection->visit(window, take);
    selection->visit_nearest(window.min, {3}, [&](const Hit& hit, double /*distance*/) { return take(hit); });
    const PolygonWindow corridor(mullion::Polygon{{{0, 0}, {70, 40}, {70, 40.1}}});
    if (!options.clip) selection->visit_polygon(*PreparedPolygon::of(corridor), take);
  }
}

TEST(SavedLayout, NeverCrashesOrHangsWhenDamagedAndFailsVerify) {
  const std::string whole = saved(Opened(sample("def"), sample("lef")));
  const files::TempDir folder;
  generators::Random random(1);
  Reporter silent;
  std::size_t refusals = 0;
  for (int round = 0; round < 400; ++round) {
    // Most of the file is shapes and trees, so half of the damage goes to the small sections before them.
    const int reach = round % 2 == 0 ? 4000 : static_cast<int>(whole.size());
    std::string damaged = whole;
    for (int i = 0; i < 1 + round % 16; ++i) {
      const auto at = static_cast<std::size_t>(random.integer(1408, reach - 1));
      damaged[at] = static_cast<char>(whole[at] ^ random.integer(1, 255));
    }
    EXPECT_THROW(verify_saved(folder.write("damaged", damaged), silent), InputError) << round;
    try {
      ask_everything(Opened(damaged));
    } catch (const Error&) {
      ++refusals;
    }
  }
  EXPECT_GT(refusals, 50);
}

}  // namespace
}  // namespace mullion::detail::layout
