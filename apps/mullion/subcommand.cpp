#include "apps/mullion/subcommand.hpp"

namespace mullion::cli {

std::vector<Subcommand> all_subcommands() {
  return {info_subcommand(),  query_subcommand(),  nearest_subcommand(),
          build_subcommand(), verify_subcommand(), tiles_subcommand(),
          merge_subcommand(), render_subcommand(), serve_subcommand()};
}

FlagGroup general_flags() {
  return {"General",
          {{"threads", "N", "use N threads; the default is one for each core"},
           {"help,h", "", "show this help"}}};
}

}  // namespace mullion::cli
