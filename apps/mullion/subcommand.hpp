// A subcommand is a description and a function, in a file of its own.
#pragma once

#include <string>
#include <vector>

#include "apps/mullion/arguments.hpp"
#include "apps/mullion/console.hpp"

namespace mullion::cli {

struct Subcommand {
  std::string name;
  std::string summary;
  std::string synopsis;  ///< A line for each form.
  std::vector<FlagGroup> flags;
  std::string examples;
  void (*run)(const Arguments&, Console&);
};

Subcommand info_subcommand();
Subcommand query_subcommand();
Subcommand nearest_subcommand();
Subcommand build_subcommand();
Subcommand verify_subcommand();
Subcommand tiles_subcommand();
Subcommand merge_subcommand();
Subcommand render_subcommand();
Subcommand serve_subcommand();

std::vector<Subcommand> all_subcommands();

/// What every subcommand takes beside its own.
FlagGroup general_flags();

}  // namespace mullion::cli
