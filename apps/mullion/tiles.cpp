#include <fmt/core.h>

#include "apps/mullion/source_flags.hpp"
#include "apps/mullion/subcommand.hpp"
#include "apps/mullion/tile_flags.hpp"
#include "io/grid/grid_job.hpp"
#include "io/output/output_format.hpp"
#include "io/render/picture.hpp"
#include "io/source/open.hpp"
#include "io/text/encoding.hpp"
#include "io/tiles/shards.hpp"
#include "io/tiles/tile_job.hpp"
#include "io/tiles/tile_list.hpp"
#include "io/windows/windows.hpp"

namespace mullion::cli {
namespace {

using namespace detail;

TileChoice choice_of(const Arguments& arguments) {
  arguments.allow_one_of({"bbox", "tile-list"});
  const std::optional<Zooms> zooms = zooms_of(arguments);
  if (arguments.has("tile-list")) return read_tile_list(arguments.text("tile-list"), zooms);
  if (!zooms) throw UsageError("choose the zooms, as in --zoom 0-14, or a grid, as in --grid 100,100");
  if (!arguments.has("bbox")) return TileChoice(*zooms);
  const Box window = parse_window(arguments.text("bbox")).boxes.front();
  if (!contains({{-360, -90}, {360, 90}}, bounds(Segment{window.min, window.max}))) {
    throw UsageError("--bbox " + arguments.text("bbox") +
                     ": tiles are chosen by longitude and latitude, in that order");
  }
  return {*zooms, window};
}

TileFormat tile_format_of(const Arguments& arguments) {
  const std::string name = arguments.text("format");
  if (name == "geojson") return TileFormat::geojson;
  if (name == "mvt" || !arguments.has("format")) return TileFormat::mvt;
  throw UsageError("-f " + name + ": expected mvt or geojson");
}

TileRequest request_of(const Arguments& arguments, const std::string& path) {
  TileRequest request{path, choice_of(arguments), tile_options(arguments, tile_format_of(arguments)),
                      arguments.has("update")};
  if (arguments.has("shard")) {
    request.shard = parse_shard(arguments.text("shard"));
    if (!request.shard)
      throw UsageError("--shard " + arguments.text("shard") +
                       ": expected I/N, with I from 0 to N - 1 and N up to 100000");
  }
  if (arguments.has("compression")) {
    const std::string name = arguments.text("compression");
    if (name != "gzip" && name != "none")
      throw UsageError("--compression " + name + ": expected gzip or none");
    request.gzips = name == "gzip";
  }
  if (arguments.has("name")) request.name = valid_utf8(arguments.text("name"));
  if (arguments.has("attribution")) request.attribution = valid_utf8(arguments.text("attribution"));
  return request;
}

PlaneGrid grid_of(const Arguments& arguments) {
  const std::string text = arguments.text("grid");
  const std::vector<std::string_view> sides = split(text, ',');
  const Point size{parse_real(trimmed(sides.front())).value_or(0),
                   parse_real(trimmed(sides.back())).value_or(0)};
  if (sides.size() > 2 || size.x <= 0 || size.y <= 0)
    throw UsageError("--grid " + text + ": expected WIDTH,HEIGHT, both above 0");
  const double halo = arguments.has("halo") ? parse_real(arguments.text("halo")).value_or(-1) : 0;
  if (halo < 0) throw UsageError("--halo " + arguments.text("halo") + ": expected a distance of 0 or more");
  return {size, halo};
}

GridRequest grid_request_of(const Arguments& arguments, const std::string& path) {
  GridRequest request{path, grid_of(arguments)};
  if (arguments.has("format")) {
    const std::string format = arguments.text("format");
    if (format != "gds" && format != "geojson" && format != "png")
      throw UsageError("-f " + format + ": expected gds, geojson or png");
    request.format = format == "gds"   ? GridFormat::gds
                     : format == "png" ? GridFormat::png
                                       : GridFormat::geojson;
  }
  const bool as_png = request.format == GridFormat::png;
  if (as_png && arguments.has("labels")) throw UsageError("--labels: pictures have none");
  if (!as_png && arguments.has("size")) throw UsageError("--size needs -f png");
  request.pixels = static_cast<int>(arguments.number("size", 1, most_picture_side).value_or(request.pixels));
  if (path.ends_with(".pmtiles") || path.ends_with(".mbtiles") || format_of_path(path))
    throw UsageError("-o " + path + ": --grid writes a folder, as in -o tiles/");
  return request;
}

template <class Job>
void run_job(Job job, const Arguments& arguments, Console& console) {
  QueryOptions query = query_options(arguments);
  query.labels = arguments.has("labels");
  OpenOptions reading = open_options(arguments);
  if (arguments.text("format") == "png")
    reading.layers.clear();  // A layer's colour depends on all the others.
  job.run(*open_source(arguments.sources(), reading, console), query, console);
}

FlagGroup web_flags() {
  FlagGroup group = vector_tile_flags();
  group.flags.insert(group.flags.end(),
                     {{"bbox", "W", "only the tiles that meet this window of longitudes and latitudes"},
                      {"tile-list", "FILE", "only these tiles, one Z/X/Y a line; - is standard input"},
                      {"update", "", "replace the chosen tiles in an existing MBTiles file or folder"},
                      {"shard", "I/N", "only share I of N, from 0, for `mullion merge`"},
                      {"compression", "NAME", "gzip or none; folders have none by default"},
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
  run_job(TileJob(request_of(arguments, path)), arguments, console);
}

}  // namespace

Subcommand tiles_subcommand() {
  return {"tiles",
          "cut a map into vector tiles, or a layout into a grid",
          "SOURCE... --zoom MIN-MAX -o OUT.pmtiles|OUT.mbtiles|FOLDER/ [OPTION]...\n"
          "       mullion tiles SOURCE... --grid WIDTH,HEIGHT -o FOLDER/ [OPTION]...",
          with_source_flags(
              {web_flags(),
               grid_flags(),
               {"Output",
                {{"output,o", "PATH", "FILE.pmtiles, FILE.mbtiles or FOLDER/"},
                 {"format,f", "NAME", "mvt (the default) or geojson; for a grid gds, geojson or png"},
                 {"fields", "A,B", "only these attributes"}}}}),
          "  mullion tiles counties/*.zip --zoom 0-14 -o roads.pmtiles\n"
          "  mullion tiles roads=roads.shp water=lakes.gpkg --zoom 6-12 --fields name -o map.mbtiles\n"
          "  mullion tiles roads.mullion --zoom 0-14 --tile-list changed.txt --update -o map.mbtiles\n"
          "  mullion tiles chip.gds --grid 100,100 --halo 2 -o tiles/\n",
          run};
}

}  // namespace mullion::cli
