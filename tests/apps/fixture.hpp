// A map that is small enough to answer by eye, for the tests of the command.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/support/command.hpp"
#include "tests/support/errors.hpp"
#include "tests/support/files.hpp"

namespace mullion {

class Command : public testing::Test {
 protected:
  using Words = std::vector<std::string>;

  static Words joined(Words words, const Words& more) {
    words.insert(words.end(), more.begin(), more.end());
    return words;
  }

  std::string query(const Words& words, const std::string& input = "") {
    return command::output_of(joined({"query", map}, words), input);
  }

  std::string ids(const std::string& window, const Words& more = {}) {
    return query(joined({"--bbox", window, "-f", "ids"}, more));
  }

  /// Whether the run ends with this status and message, and prints no result.
  static testing::AssertionResult fails(int status, const Words& words, const std::string& cause,
                                        const std::string& input = "") {
    const command::Result result = command::mullion(words, input);
    if (result.status == status && result.out.empty()) return has_text(result.err, cause);
    return testing::AssertionFailure() << "status " << result.status << ": " << result.out << result.err;
  }

  testing::AssertionResult is_bad_usage(const Words& words, const std::string& cause) {
    return fails(2, joined({"query", map}, words), cause);
  }

  files::TempDir dir;
  const std::string town = files::in_repository("datasets/town.geojson");
  const std::string chip = files::in_repository("datasets/chip.gds");
  const std::string map = dir.write("map.geojson", R"(
    {"type":"Feature","id":"bend","properties":{"name":"Bend","lanes":2,"width":0.1},
     "geometry":{"type":"LineString","coordinates":[[0,0],[4,4],[8,0]]}}
    {"type":"Feature","id":"frame","properties":{"name":"=Frame","lanes":null,"width":0.2},
     "geometry":{"type":"Polygon","coordinates":[[[10,0],[20,0],[20,10],[10,10],[10,0]],
                                                 [[13,3],[13,7],[17,7],[17,3],[13,3]]]}}
    {"type":"Feature","id":"post","properties":{"name":"Post, old","lanes":5},
     "geometry":{"type":"Point","coordinates":[-3,-4]}})");
};

}  // namespace mullion
