#include <fmt/core.h>

#include "apps/mullion/source_flags.hpp"
#include "apps/mullion/subcommand.hpp"
#include "apps/mullion/tile_flags.hpp"
#include "io/library/open.hpp"

namespace mullion::cli {
namespace {

using namespace detail;

template <class Job>
void run_job(Job job, const Arguments& arguments, Console& console) {
  const QueryOptions query = query_options(arguments);
  OpenOptions reading = open_options(arguments);
  if (arguments.text("format") == "png")
    reading.layers.clear();  // A layer's colour depends on all the others.
  job.run(*open_source(arguments.sources(), reading, console), query, console);
}

FlagGroup web_flags() {
  FlagGroup group = vector_tile_flags();
  group.flags.insert(
      group.flags.end(),
      {{"bbox", "W", "only the tiles that meet this window of longitudes and latitudes"},
       {"tile-list", "FILE", "only these tiles, one Z/X/Y a line; - is standard input"},
       {"update", "", "replace the chosen tiles in an existing MBTiles file or folder"},
       {"shard", "I/N", "only share I of N, from 0, for `mullion merge`"},
       {"compression", "NAME", "gzip or none; folders have none by default", false, "gzip none"},
       {"name", "TEXT", "the tileset's name"},
       {"attribution", "HTML", "the credit that maps show"}});
  return group;
}

FlagGroup grid_flags() {
  return {"Grids, for layouts and projected maps",
          {{"grid", "WIDTH,HEIGHT", "a clipped file for each tile of this size, from 0,0"},
           {"halo", "D", "each tile reaches this much further on every side"},
           {"size", "N", "pixels of the longer side of a PNG; the default is 512"},
           {"labels", "", "layouts: keep the labels"}}};
}

void run(const Arguments& arguments, Console& console) {
  const bool is_grid = arguments.has("grid");
  for (const Flag& flag : (is_grid ? web_flags() : grid_flags()).flags) {
    if (!arguments.has(flag.name)) continue;
    throw UsageError(fmt::format("--{} {} --grid", flag.name, is_grid ? "doesn't go with" : "needs"));
  }
  const std::string path = output_path(arguments);
  if (path.empty()) {
    throw UsageError(is_grid ? "name the output with -o FOLDER/"
                             : "name the output with -o FILE.pmtiles, FILE.mbtiles or FOLDER/");
  }
  if (is_grid) return run_job(GridJob(grid_request_of(arguments, path)), arguments, console);
  run_job(TileJob(tile_request_of(arguments, path)), arguments, console);
}

}  // namespace

Subcommand tiles_subcommand() {
  return {"tiles",
          "cut a map into vector tiles, or a layout into a grid",
          "SOURCE... --zoom MIN-MAX -o OUT.pmtiles|OUT.mbtiles|FOLDER/ [OPTION]...\n"
          "SOURCE... --grid WIDTH,HEIGHT -o FOLDER/ [OPTION]...",
          with_source_flags(
              {web_flags(),
               grid_flags(),
               {"Output",
                {{"output,o", "PATH", "FILE.pmtiles, FILE.mbtiles or FOLDER/"},
                 {"format,f", "NAME", "mvt (the default) or geojson; for a grid gds, geojson or png", false,
                  "mvt geojson gds png"},
                 {"fields", "A,B", "only these attributes"}}}}),
          "  mullion tiles counties/*.zip --zoom 0-14 -o roads.pmtiles\n"
          "  mullion tiles roads=roads.shp water=lakes.gpkg --zoom 6-12 --fields name -o map.mbtiles\n"
          "  mullion tiles roads.mullion --zoom 0-14 --tile-list changed.txt --update -o map.mbtiles\n"
          "  mullion tiles chip.gds --grid 100,100 --halo 2 -o tiles/\n",
          run};
}

}  // namespace mullion::cli
