#include "apps/mullion/source_flags.hpp"
#include "apps/mullion/subcommand.hpp"
#include "io/library/open.hpp"
#include "io/output/info_text.hpp"

namespace mullion::cli {
namespace {

void run(const Arguments& arguments, Console& console) {
  const QueryOptions options = query_options(arguments);
  const auto source = detail::open_source(arguments.sources(), open_options(arguments), console);
  const detail::SourceInfo info = source->info(options);
  console.end_progress();
  print((arguments.has("json") ? detail::info_as_json : detail::info_as_text)(source->kind(), source->crs(),
                                                                              info));
}

}  // namespace

Subcommand info_subcommand() {
  return {"info",
          "show the layers, extent and units of a map or layout",
          "SOURCE... [--json]",
          with_source_flags({{"Output", {{"json", "", "write JSON, for scripts"}}}}),
          "  mullion info roads.shp\n"
          "  mullion info chip.gds --top core --json\n",
          run};
}

}  // namespace mullion::cli
