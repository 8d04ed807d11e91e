// Runs the command on hostile input as a cautious service would.
#pragma once

#include "tests/support/command.hpp"

namespace mullion::command {

/// With 1 GB of address space, except under a sanitizer, which reserves terabytes of it.
inline Result capped(std::vector<std::string> arguments) {
  arguments.insert(arguments.end(), {"--threads", "2"});  // Each thread reserves some too.
  arguments.insert(arguments.begin(), mullion_path());
#ifndef MULLION_SANITIZED
  arguments.insert(arguments.begin(), {"prlimit", "--as=1000000000"});
#endif
  return run(arguments);
}

}  // namespace mullion::command
