#include "mullion/dataset.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <future>

#include "tests/support/command.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace mullion {
namespace {

using Names = std::vector<std::string>;

class Datasets : public testing::Test {
 protected:
  static std::string lines_of(const Query& query, const Box& window) {
    std::string lines;
    query.visit(window, [&](const Feature& feature) {
      lines += feature.geojson() + "\n";
      return true;
    });
    return lines;
  }

  files::TempDir dir;
  const std::string town = files::in_repository("datasets/town.geojson");
  const std::string chip = files::in_repository("datasets/chip.gds");
  const Box crossroads{{-30.0023, 40.006}, {-30.0012, 40.0066}};
};

TEST_F(Datasets, DescribeAMap) {
  const Dataset dataset({town});
  EXPECT_EQ(dataset.layers(), Names{"town"});
  EXPECT_EQ(dataset.crs(), "EPSG:4326");
  const Query query(dataset);
  EXPECT_EQ(query.fields(), (Names{"kind", "name", "lanes", "floors"}));
  EXPECT_EQ(query.count(query.extent()), 384);
}

TEST_F(Datasets, GiveAFeaturesParts) {
  const Query stops(Dataset({town}), {.where = "kind = 'stop'"});
  int visits = 0;
  stops.visit(crossroads, [&](const Feature& stop) {
    EXPECT_EQ(stop.id(), Attribute(std::int64_t{34}));
    EXPECT_EQ(stop.property("name"), Attribute(std::string("High Street at Fir")));
    EXPECT_EQ(stop.property("lanes"), Attribute());
    EXPECT_THROW(static_cast<void>(stop.property("speed")), UsageError);
    EXPECT_EQ(stop.points().front(), (Point{-30.001454, 40.006281}));
    EXPECT_EQ(stop.wkt(), "POINT (-30.001454 40.006281)");
    return ++visits > 0;
  });
  EXPECT_EQ(visits, 1);
}

TEST_F(Datasets, StopWhenTheVisitorDoes) {
  for (const std::string& path : {town, chip}) {
    const Query query(Dataset({path}));
    int visits = 0;
    query.visit(query.extent(), [&](const Feature&) { return ++visits < 3; });
    EXPECT_EQ(visits, 3);
  }
}

TEST_F(Datasets, AnswerAsTheCommandDoes) {
  const Query roads(Dataset({town}), {.fields = Names{"name"}, .match = Match::overlaps, .clip = true});
  EXPECT_EQ(lines_of(roads, crossroads),
            command::output_of({"query", town, "--bbox=-30.0023,40.006,-30.0012,40.0066", "--fields=name",
                                "--match=overlaps", "--clip", "-f", "geojsonseq"}));
  const std::string names = files::in_repository("datasets/chip.layers");
  const Query metal(Dataset({chip}, {.layer_map = names}), {.layers = {"met1"}});
  EXPECT_EQ(lines_of(metal, {{10, 10}, {20, 20}}),
            command::output_of({"query", chip, "--bbox=10,10,20,20", "--layer-map", names, "--layer=met1",
                                "-f", "geojsonseq"}));
}

TEST_F(Datasets, SumAndFindTheNearest) {
  const Query roads(Dataset({town}), {.where = "kind = 'road'"});
  EXPECT_EQ(roads.sum(crossroads, "lanes"), 6);
  EXPECT_EQ(roads.sum(PolygonWindow(Polygon{{{-31, 39}, {-29, 39}, {-30, 42}}}), "lanes"), 4 * 4 + 24 * 2);
  EXPECT_THROW(static_cast<void>(roads.sum(crossroads, "name")), UsageError);
  Names names;
  const auto note = [&](const Feature& road, double /*metres*/) {
    names.push_back(std::get<std::string>(road.property("name")));
    return names.size() < 2;
  };
  roads.nearest({-30.001454, 40.006281}, 5, note);
  EXPECT_EQ(names, (Names{"High Street", "Fir Avenue"}));
  EXPECT_THROW(roads.nearest({0, 91}, 1, note), UsageError);
}

TEST_F(Datasets, SaveWhatTheOptionsPick) {
  const Dataset dataset({town});
  const QueryOptions roads{.where = "kind = 'road'", .fields = Names{"name"}};
  dataset.save(dir.path("roads.mullion"), roads);
  const Query saved(Dataset({dir.path("roads.mullion")}));
  EXPECT_EQ(saved.count(saved.extent()), 28);
  EXPECT_EQ(lines_of(saved, crossroads), lines_of(Query(dataset, roads), crossroads));
}

TEST_F(Datasets, ServeManyThreads) {
  for (const std::string& path : {town, chip}) {
    const Dataset dataset({path});
    const auto answer = [&] {
      const Query query(dataset, {.segments = true});
      return lines_of(query, query.extent());
    };
    std::vector<std::future<std::string>> answers(4);
    for (auto& pending : answers) pending = std::async(std::launch::async, answer);
    for (auto& pending : answers) EXPECT_TRUE(pending.get() == answer());
  }
}

TEST_F(Datasets, ShareOneQueryAmongThreads) {
  const std::string saved = dir.path("town.mullion");
  Dataset({town}).save(saved);
  const Dataset design({files::in_repository("datasets/chip.def")},
                       {.lef_files = {files::in_repository("datasets/chip.lef")}});
  for (const Dataset& dataset : {Dataset({town}), Dataset({saved}), design}) {
    // With few windows expected, the rest is built by whichever thread needs it first.
    const Query query(dataset, {.expected_windows = 1});
    const auto answer = [&] {
      const Box all = query.extent();
      std::string text = std::to_string(query.count(all));
      text += std::to_string(query.count(PolygonWindow(Polygon{{all.min, all.max, {all.min.x, all.max.y}}})));
      query.nearest(all.max, 5, [&](const Feature& hit, double) { return !(text += hit.wkt()).empty(); });
      return text + lines_of(query, all);
    };
    std::vector<std::future<std::string>> answers(4);
    for (auto& pending : answers) pending = std::async(std::launch::async, answer);
    for (auto& pending : answers) EXPECT_TRUE(pending.get() == answer());
  }
}

TEST_F(Datasets, ReportErrorsAndWarnings) {
  EXPECT_TRUE(fails_with<InputError>([&] { Dataset({dir.path("absent")}); }, "absent: can't read"));
  const Dataset dataset({chip});
  EXPECT_TRUE(fails_with<UsageError>([&] { Query(dataset, {.top = "none"}); }, "none"));
  for (const Box& window : {Box{{1, 0}, {0, 1}}, Box{{0, 1}, {1, 0}}, Box{{0, 0}, {1, NAN}}})
    EXPECT_THROW(static_cast<void>(Query(dataset).count(window)), UsageError);
  std::string warnings;
  const Dataset empty({dir.write("null.json", R"({"type":"Feature","geometry":null})")},
                      {.on_warning = [&](std::string_view text) { warnings += text; }});
  EXPECT_TRUE(has_text(warnings, "null or empty geometry"));
}

TEST_F(Datasets, OfNothingFindNothingInTheirExtent) {
  const Query query(Dataset({dir.write("none.json", R"({"type":"FeatureCollection","features":[]})")}));
  EXPECT_EQ(query.count(query.extent()), 0);
  EXPECT_EQ(lines_of(query, query.extent()), "");
}

}  // namespace
}  // namespace mullion
