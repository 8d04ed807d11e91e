// Runs the mullion command, or any other program, as a user would.
#pragma once

#include <string>
#include <vector>

namespace mullion::command {

struct Result {
  int status;  ///< The exit status, or 128 plus the signal that ended it.
  std::string out;
  std::string err;
};

/// The command in the build tree.
std::string mullion_path();

/// The first word is the program, found on PATH. No shell is involved.
Result run(const std::vector<std::string>& words, const std::string& input = "");

Result mullion(std::vector<std::string> arguments, const std::string& input = "");

/// Standard output of a run that must succeed.
std::string output_of(const std::vector<std::string>& arguments, const std::string& input = "");

}  // namespace mullion::command
