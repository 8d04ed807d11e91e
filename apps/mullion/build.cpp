#include "apps/mullion/source_flags.hpp"
#include "apps/mullion/subcommand.hpp"
#include "io/source/open.hpp"

namespace mullion::cli {
namespace {

void run(const Arguments& arguments, Console& console) {
  const std::string path = output_path(arguments);
  if (path.empty()) throw UsageError("name the index to write with -o FILE.mullion");
  const QueryOptions options = query_options(arguments);
  const auto source = detail::open_source(arguments.sources(), open_options(arguments), console);
  detail::save_source(*source, options, path);
}

}  // namespace

Subcommand build_subcommand() {
  return {"build",
          "save a source with its index, as one file that opens at once",
          "SOURCE... -o FILE.mullion",
          with_source_flags({{"Output",
                              {{"output,o", "FILE", "the saved index"},
                               {"fields", "A,B", "maps: keep only these attributes"},
                               {"segments", "", "maps: add the trees that speed up query --segments"}}}}),
          "  mullion build counties/*.zip -o roads.mullion\n"
          "  mullion build city.osm.pbf --layer lines --where 'highway IS NOT NULL' -o roads.mullion\n"
          "  mullion build chip.def --lef tech.lef --lef cells.lef -o chip.mullion\n",
          run};
}

}  // namespace mullion::cli
