// Several renamings as one step, for output of several files, which no file system can replace at once.
#pragma once

#include <filesystem>
#include <system_error>
#include <vector>

namespace mullion::detail {

struct Move {
  std::filesystem::path from;  ///< Empty to remove `to`, if it is there.
  std::filesystem::path to;
};

/// Once begun it is finished, even if this process is killed. A full disk fails it with nothing changed.
std::error_code move_together(std::vector<Move> moves);

}  // namespace mullion::detail
