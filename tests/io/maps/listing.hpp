// What the command makes of a map file.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "tests/support/command.hpp"
#include "tests/support/errors.hpp"

namespace mullion {

/// All features, as CSV unless the words ask for another format.
inline command::Result list_all(std::vector<std::string> words, const std::string& input = "") {
  if (std::find(words.begin(), words.end(), "-f") == words.end()) words.insert(words.end(), {"-f", "csv"});
  words.insert(words.begin(), {"query", "--bbox=-1e9,-1e9,1e9,1e9"});
  return command::mullion(words, input);
}

/// Whether the file is refused as bad input, by its name and with this cause.
inline testing::AssertionResult is_refused(const std::string& path, const std::string& cause) {
  const command::Result result = command::mullion({"info", path});
  if (result.status != 1) return testing::AssertionFailure() << path << ": status " << result.status;
  return has_text(result.err, path) ? has_text(result.err, cause) : has_text(result.err, path);
}

}  // namespace mullion
