// What the flags say about reading and asking a source.
#pragma once

#include <string>

#include "io/flags/flag_values.hpp"
#include "io/source/source.hpp"

namespace mullion::detail {

OpenOptions open_options(const FlagValues& flags);

/// Also reads --fields, --segments, --match, --clip and --labels, which not every subcommand has.
QueryOptions query_options(const FlagValues& flags);

/// The value of -o. Refuses a file that the command would read.
std::string output_path(const FlagValues& flags);

Nearness nearness_of(const FlagValues& flags);

}  // namespace mullion::detail
