// The flags that every subcommand with a SOURCE shares.
#pragma once

#include <string>
#include <vector>

#include "apps/mullion/arguments.hpp"
#include "io/source/options.hpp"

namespace mullion::cli {

/// A subcommand's own groups, then the shared ones.
std::vector<FlagGroup> with_source_flags(std::vector<FlagGroup> groups);

detail::OpenOptions open_options(const Arguments& arguments);

/// Also reads --fields and --segments, which not every subcommand has.
QueryOptions query_options(const Arguments& arguments);

/// The value of -o. Refuses a file that the command would read.
std::string output_path(const Arguments& arguments);

}  // namespace mullion::cli
