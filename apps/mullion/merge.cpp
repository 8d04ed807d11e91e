#include "apps/mullion/source_flags.hpp"
#include "apps/mullion/subcommand.hpp"
#include "io/tiles/shards.hpp"

namespace mullion::cli {
namespace {

void run(const Arguments& arguments, Console& console) {
  const std::string path = output_path(arguments);
  if (path.empty()) throw UsageError("name the output with -o FILE.pmtiles or FILE.mbtiles");
  detail::merge_shards(arguments.sources(), path, console);
}

}  // namespace

Subcommand merge_subcommand() {
  return {"merge",
          "join the shards of a run of tiles",
          "SHARD... -o OUT.pmtiles|OUT.mbtiles",
          {{"Output", {{"output,o", "FILE", "the whole tileset"}}}},
          "  mullion tiles roads.mullion --zoom 0-14 --shard $SLURM_ARRAY_TASK_ID/16 -o "
          "part-$SLURM_ARRAY_TASK_ID.pmtiles\n"
          "  mullion merge part-*.pmtiles -o roads.pmtiles\n",
          run};
}

}  // namespace mullion::cli
