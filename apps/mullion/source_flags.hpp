// The flags that every subcommand with a SOURCE shares.
#pragma once

#include <string>
#include <vector>

#include "apps/mullion/arguments.hpp"
#include "io/flags/source_flags.hpp"

namespace mullion::cli {

/// A subcommand's own groups, then the shared ones.
std::vector<FlagGroup> with_source_flags(std::vector<FlagGroup> groups);

}  // namespace mullion::cli
