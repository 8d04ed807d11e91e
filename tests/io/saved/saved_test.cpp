#include <gtest/gtest.h>
#include <sys/resource.h>

#include <csignal>

#include "io/saved/saved_file.hpp"
#include "mullion/dataset.hpp"
#include "tests/support/command.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"
#include "tests/support/generators.hpp"
#include "tests/support/saved_bytes.hpp"

namespace mullion {
namespace {

using namespace saved_bytes;
using command::output_of;
using Words = std::vector<std::string>;

const DatasetOptions quietly{.on_warning = [](std::string_view) {}};

std::string with_other_trees(std::string file) {
  file[tree_layout_at] = 0;
  return resealed(std::move(file));
}

Words joined(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

Words everything_in(const Words& source) {
  return joined({"query", "--bbox=-99,-99,99,99", "-f", "geojsonseq"}, source);
}

class Saved : public testing::Test {
 protected:
  std::string built(const Words& source) {
    output_of(joined({"build", "-o", path}, source));
    return files::read(path);
  }

  /// Whether every command refuses these bytes, by the file's name and with this cause.
  testing::AssertionResult is_refused(const std::string& bytes, const std::string& cause) {
    dir.write("saved.mullion", bytes);
    for (const Words& words : {Words{"info", path}, {"verify", path}, everything_in({path})}) {
      const command::Result result = command::mullion(words);
      if (result.status != 1) return testing::AssertionFailure() << words.front() << ": " << result.status;
      if (auto found = has_text(result.err, path + ": " + cause); !found) return found;
    }
    return testing::AssertionSuccess();
  }

  files::TempDir dir;
  const std::string path = dir.path("saved.mullion");
  const std::string town = files::in_repository("datasets/town.geojson");
  const std::string odd = files::in_repository("tests/io/saved/version_1/odd.geojson");
  const Words chip = {files::in_repository("datasets/chip.gds"), "--layer-map",
                      files::in_repository("datasets/chip.layers")};
  const Words design = {files::in_repository("datasets/chip.def"), "--lef",
                        files::in_repository("datasets/chip.lef")};
};

TEST_F(Saved, HoldsAllThatItsSourceDid) {
  for (const Words& source : {Words{town, odd}, {town, "--segments"}, chip, design}) {
    const std::string bytes = built(source);
    EXPECT_TRUE(bytes == resealed(bytes));
    EXPECT_EQ(output_of({"verify", path}), path + ": ok\n");
    const bool by_segment = source.back() == "--segments";
    EXPECT_TRUE(output_of(everything_in(by_segment ? Words{path, "--segments"} : Words{path})) ==
                output_of(everything_in(source)));
    EXPECT_EQ(output_of({"info", "--json", path}),
              output_of(joined({"info", "--json"}, by_segment ? Words{town} : source)));
  }
}

TEST_F(Saved, IsASourceAmongOthers) {
  built({town});
  output_of({"build", odd, "-o", dir.path("odd.mullion")});
  const std::string expected = output_of(everything_in({town, odd}));
  EXPECT_TRUE(output_of(everything_in({path, odd})) == expected);
  EXPECT_TRUE(output_of(everything_in({path, dir.path("odd.mullion")})) == expected);
}

TEST_F(Saved, OfEachReleasedVersionOpensWhole) {
  const std::string kept = "kind IS NULL OR kind IN ('water', 'park', 'stop') OR lanes = 4";
  for (const auto& [name, source] : std::vector<std::pair<std::string, Words>>{
           {"map", {town, odd, "--where", kept}},
           {"oasis", {files::in_repository("tests/io/saved/version_1/odd.oas"), "--labels"}},
           {"def", joined(design, {"--layer", "met3", "--labels"})}}) {
    const std::string fixture = files::in_repository("tests/io/saved/version_1/" + name + ".mullion");
    const Words saved = name == "map" ? Words{fixture} : Words{fixture, "--labels"};
    const std::string expected = output_of(everything_in(source));
    EXPECT_GT(expected.size(), 10'000);
    EXPECT_TRUE(output_of(everything_in(saved)) == expected) << name;
    EXPECT_EQ(output_of({"verify", fixture}), fixture + ": ok\n");
    const Query query(Dataset({fixture}, quietly), {.labels = name != "map"});
    EXPECT_EQ(query.count(query.extent()), std::count(expected.begin(), expected.end(), '\n'));
  }
}

TEST_F(Saved, WithTreesOfAnotherLayoutRebuildsThemWithANotice) {
  const std::string windows =
      dir.write("windows.csv", "0,0,9,9\n-31,40,-30,40.005\n5,5,50,6\n-30,40,-29,41\n");
  for (const Words& source : {Words{town}, design}) {
    const std::string bytes = built(source);
    const command::Result expected = command::mullion({"query", path, "--windows", windows});
    EXPECT_EQ(expected.err, "");
    std::string old = bytes;
    for (std::size_t entry = record_size; entry < table_end(old); entry += record_size) {
      if (number_at(old, entry + 32) == 1)
        old.replace(number_at(old, entry + 40), number_at(old, entry + 48), number_at(old, entry + 48), '?');
    }
    const std::string old_path = dir.write("old.mullion", with_other_trees(old));
    const command::Result result = command::mullion({"query", old_path, "--windows", windows});
    EXPECT_TRUE(result.out == expected.out);
    EXPECT_TRUE(
        has_text(result.err, "old.mullion: the trees are from another version of Mullion, and are rebuilt"));
    EXPECT_TRUE(built({old_path}) == bytes);
  }
}

TEST_F(Saved, IsRefusedIfTruncatedForeignOrNewer) {
  const std::string bytes = built({odd});
  for (const std::size_t size : {std::size_t{10}, record_size, bytes.size() / 2, bytes.size() - 1})
    EXPECT_TRUE(is_refused(bytes.substr(0, size), "the saved index is truncated")) << size;
  for (const std::string& foreign : {std::string(), std::string("a,b\n"), std::string(999, '\0')})
    EXPECT_TRUE(is_refused(foreign, "not a saved Mullion index"));
  EXPECT_TRUE(is_refused(bytes + "x", "the saved index is damaged"));
  EXPECT_TRUE(is_refused(std::string(bytes).erase(8, 1),
                         "the saved index is damaged, as by a transfer in text mode"));
  std::string newer = bytes;
  newer[version_at] = detail::saved_format_version + 1;
  EXPECT_TRUE(is_refused(newer, "the saved index has format version 2, and needs a newer Mullion"));
}

TEST_F(Saved, WithAChangedByteFailsToVerifyAndIsNotCopied) {
  const std::string bytes = built({odd});
  for (std::size_t at = 0; at < bytes.size(); at += 1 + at / 16) {
    std::string changed = bytes;
    changed[at] ^= 4;
    dir.write("saved.mullion", changed);
    EXPECT_EQ(command::mullion({"verify", path}).status, 1) << at;
    EXPECT_THROW(Dataset({path}).save(dir.path("copy.mullion")), InputError) << at;
  }
}

TEST_F(Saved, WithWrongTreesUnderRightChecksumsFailsToVerify) {
  for (const Words& source : {Words{town, "--segments"}, design}) {
    const std::string bytes = built(source);
    int trees = 0;
    for (std::size_t entry = record_size; entry < table_end(bytes); entry += record_size) {
      if (number_at(bytes, entry + 32) == 0 || number_at(bytes, entry + 48) == 0) continue;
      ++trees;
      std::string changed = bytes;
      changed[number_at(bytes, entry + 40) + number_at(bytes, entry + 48) / 2] ^= 1;
      const auto result = command::mullion({"verify", dir.write("wrong.mullion", resealed(changed))});
      EXPECT_EQ(result.status, 1);
      EXPECT_TRUE(has_text(result.err, "wrong.mullion: the index is damaged")) << &bytes[entry];
    }
    EXPECT_GE(trees, 5);
  }
}

/// Returns whether the file was refused.
bool ask_everything(const std::string& path, const Box& window, int trial) {
  try {
    const Dataset dataset({path}, quietly);
    const Query query(dataset,
                      {.match = Match(trial % 3), .segments = trial % 4 == 0, .clip = trial % 5 == 0});
    static_cast<void>(dataset.layers());
    static_cast<void>(query.count(window));
    int left = 5000;
    query.visit(window,
                [&](const Feature& hit) { return !(hit.geojson() + hit.wkt()).empty() && --left > 0; });
    if (trial % 5 != 0)
      static_cast<void>(
          query.count(PolygonWindow(Polygon{{window.min, window.max, {window.min.x, window.max.y}}})));
    query.nearest(window.max, 3, [](const Feature&, double) { return true; });
    return false;
  } catch (const Error&) {
    return true;
  }
}

TEST_F(Saved, NeverCrashesOrHangsAQueryWhenDamaged) {
  generators::Random random(1);
  for (const auto& [source, window] : std::vector<std::pair<Words, Box>>{
           {{odd, town, "--segments"}, {{-30.005, 39.9}, {-29.995, 40.008}}}, {design, {{45, 3}, {56, 8}}}}) {
    const std::string bytes = built(source);
    const auto sections = static_cast<int>(number_at(bytes, section_count_at));
    int refusals = 0;
    for (int trial = 0; trial < 600; ++trial) {
      std::string damaged = bytes;
      const std::size_t entry = record_size * random.integer(1, sections);
      const auto size = static_cast<int>(number_at(bytes, entry + 48));
      for (int left = size == 0 ? 0 : random.pick<int>({1, 10, 1 + size / 50}); left > 0; --left) {
        const int at = random.integer(0, size - 1);
        const int length = std::min(size - at, random.pick<int>({1, 1, 8}));
        damaged.replace(number_at(bytes, entry + 40) + at, length, length,
                        static_cast<char>(random.pick<int>({0, 0xff, 0x7f, random.integer(0, 255)})));
      }
      dir.write("saved.mullion", trial % 7 == 0 ? with_other_trees(damaged) : resealed(damaged));
      refusals += ask_everything(path, window, trial) ? 1 : 0;
    }
    EXPECT_GT(refusals, 50);
    EXPECT_LT(refusals, 550);
  }
}

TEST_F(Saved, StaysWholeWhenTheDiskFills) {
  const std::string earlier = built({odd});
  const auto result =
      command::run({"prlimit", "--fsize=20000", command::mullion_path(), "build", town, "-o", path});
  EXPECT_EQ(result.status, 1);
  EXPECT_TRUE(has_text(result.err, path + ": can't write"));
  EXPECT_TRUE(files::read(path) == earlier);
  EXPECT_EQ(command::run({"ls", "-A", dir.path()}).out, "saved.mullion\n");
}

TEST_F(Saved, StaysWholeWhenTheWriterIsKilled) {
  const std::string earlier = built({odd});
  detail::SavedWriter writer(detail::SourceKind::map);
  writer.add("bulk", detail::Blob(std::vector<char>(1'000'000)));
  const auto write_until_killed = [&] {
    std::signal(SIGXFSZ, [](int) { std::raise(SIGKILL); });
    const rlimit halfway{500'000, 500'000};
    setrlimit(RLIMIT_FSIZE, &halfway);
    writer.write(path);
  };
  EXPECT_EXIT(write_until_killed(), testing::KilledBySignal(SIGKILL), "");
  EXPECT_TRUE(files::read(path) == earlier);
}

}  // namespace
}  // namespace mullion
