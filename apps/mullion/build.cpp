#include "apps/mullion/source_flags.hpp"
#include "apps/mullion/subcommand.hpp"
#include "io/flags/tile_flags.hpp"
#include "io/library/open.hpp"

namespace mullion::cli {
namespace {

void run(const Arguments& arguments, Console& console) {
  const std::string path = output_path(arguments);
  if (path.empty()) throw UsageError("name the index to write with -o FILE.mullion");
  const QueryOptions options = query_options(arguments);
  const std::optional<detail::Shard> shard = detail::shard_of(arguments);
  const auto source =
      detail::open_source(arguments.sources(), open_options(arguments), console, shard ? &*shard : nullptr);
  detail::save_source(*source, options, path);
}

}  // namespace

Subcommand build_subcommand() {
  return {"build",
          "save a source with its index, as one file that opens at once",
          "SOURCE... -o FILE.mullion",
          with_source_flags(
              {{"Output",
                {{"output,o", "FILE", "the saved index"},
                 {"fields", "A,B", "maps: keep only these attributes"},
                 {"segments", "", "maps: add the trees that speed up query --segments"},
                 {"shard", "I/N", "maps: only share I of N, from 0; the N files open as one SOURCE"}}}}),
          "  mullion build counties/*.zip -o roads.mullion\n"
          "  mullion build city.osm.pbf --layer lines --where 'highway IS NOT NULL' -o roads.mullion\n"
          "  mullion build planet.osm.pbf --layer lines --shard 3/16 -o planet-3.mullion\n"
          "  mullion build chip.def --lef tech.lef --lef cells.lef -o chip.mullion\n",
          run};
}

}  // namespace mullion::cli
