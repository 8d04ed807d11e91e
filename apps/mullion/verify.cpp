#include "apps/mullion/subcommand.hpp"
#include "io/library/open.hpp"

namespace mullion::cli {
namespace {

void run(const Arguments& arguments, Console& console) {
  if (arguments.sources().empty()) throw UsageError("name the saved index to verify");
  for (const std::string& path : arguments.sources()) {
    detail::verify_saved(path, console);
    print(path + ": ok\n");
  }
}

}  // namespace

Subcommand verify_subcommand() {
  return {"verify",
          "check every checksum and tree of a saved index",
          "FILE.mullion...",
          {},
          "  mullion verify roads.mullion\n",
          run};
}

}  // namespace mullion::cli
