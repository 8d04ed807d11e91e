#include <fmt/core.h>

#include "apps/mullion/source_flags.hpp"
#include "apps/mullion/subcommand.hpp"
#include "io/grid/grid_job.hpp"
#include "io/output/output_format.hpp"
#include "io/source/open.hpp"
#include "io/text/encoding.hpp"
#include "io/tiles/tile_job.hpp"
#include "io/tiles/tile_list.hpp"
#include "io/windows/windows.hpp"

namespace mullion::cli {
namespace {

using namespace detail;

std::optional<Zooms> zooms_of(const Arguments& arguments) {
  if (!arguments.has("zoom")) return std::nullopt;
  const std::string text = arguments.text("zoom");
  const std::vector<std::string_view> ends = split(text, '-');
  const std::int64_t min = parse_integer(ends.front()).value_or(-1);
  const std::int64_t max = parse_integer(ends.back()).value_or(-1);
  if (ends.size() > 2 || min < 0 || min > max || max > max_zoom) {
    throw UsageError(fmt::format("--zoom {}: expected MIN-MAX or one zoom, from 0 to {}", text, max_zoom));
  }
  return Zooms{static_cast<std::uint32_t>(min), static_cast<std::uint32_t>(max)};
}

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

TileOptions options_of(const Arguments& arguments) {
  TileOptions options;
  const std::string format = arguments.text("format");
  if (format == "geojson") {
    options.format = TileFormat::geojson;
    options.grid.buffer = 0;
    if (arguments.has("simplify")) throw UsageError("--simplify: GeoJSON tiles aren't simplified");
  } else if (arguments.has("format") && format != "mvt") {
    throw UsageError("-f " + format + ": expected mvt or geojson");
  }
  options.grid.buffer = arguments.number("buffer", 0, options.grid.extent / 2).value_or(options.grid.buffer);
  if (arguments.has("simplify")) {
    options.grid.tolerance = parse_real(arguments.text("simplify")).value_or(-1);
    if (options.grid.tolerance < 0)
      throw UsageError("--simplify " + arguments.text("simplify") + ": expected a number of tile units");
  }
  options.wraps = arguments.has("wrap");
  options.most_bytes = arguments.number("max-tile-size", 1000).value_or(SIZE_MAX);
  return options;
}

TileRequest request_of(const Arguments& arguments, const std::string& path) {
  TileRequest request{path, choice_of(arguments), options_of(arguments), arguments.has("update")};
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
    if (format != "gds" && format != "geojson")
      throw UsageError("-f " + format + ": expected gds or geojson");
    request.format = format == "gds" ? GridFormat::gds : GridFormat::geojson;
  }
  if (path.ends_with(".pmtiles") || path.ends_with(".mbtiles") || format_of_path(path))
    throw UsageError("-o " + path + ": --grid writes a folder, as in -o tiles/");
  for (const std::string& source : arguments.sources()) {
    std::error_code ignored;
    const std::filesystem::path input = std::filesystem::canonical(SourceArgument(source).path, ignored);
    if (std::filesystem::equivalent(input.parent_path(), path, ignored))
      throw UsageError(fmt::format("-o {}: that would remove the input {}", path, source));
  }
  return request;
}

template <class Job>
void run_job(Job job, const Arguments& arguments, Console& console) {
  QueryOptions query = query_options(arguments);
  query.labels = arguments.has("labels");
  job.run(*open_source(arguments.sources(), open_options(arguments), console), query, console);
}

FlagGroup web_flags() {
  return {"Web tiles",
          {{"zoom", "MIN-MAX", "the zooms, from 0 to 24"},
           {"bbox", "W", "only the tiles that meet this window of longitudes and latitudes"},
           {"tile-list", "FILE", "only these tiles, one Z/X/Y a line; - is standard input"},
           {"update", "", "replace the chosen tiles in an existing MBTiles file or folder"},
           {"buffer", "N", "units around a tile of 4096; the default is 80, for GeoJSON 0"},
           {"simplify", "D", "units by which a line may stray; the default is 0.9"},
           {"max-tile-size", "BYTES", "remove a larger tile's smallest features, and say so"},
           {"wrap", "", "edges of more than 180 degrees cross the antimeridian"},
           {"compression", "NAME", "gzip or none; folders have none by default"},
           {"name", "TEXT", "the tileset's name"},
           {"attribution", "HTML", "the credit that maps show"}}};
}

FlagGroup grid_flags() {
  return {"Grids, for layouts and projected maps",
          {{"grid", "WIDTH,HEIGHT", "a clipped file for each tile of this size, from 0,0"},
           {"halo", "D", "each tile reaches this much further on every side"},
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
  return {
      "tiles",
      "cut a map into vector tiles, or a layout into a grid",
      "SOURCE... --zoom MIN-MAX -o OUT.pmtiles|OUT.mbtiles|FOLDER/ [OPTION]...\n"
      "       mullion tiles SOURCE... --grid WIDTH,HEIGHT -o FOLDER/ [OPTION]...",
      with_source_flags({web_flags(),
                         grid_flags(),
                         {"Output",
                          {{"output,o", "PATH", "FILE.pmtiles, FILE.mbtiles or FOLDER/"},
                           {"format,f", "NAME", "mvt (the default) or geojson; for a grid gds or geojson"},
                           {"fields", "A,B", "only these attributes"}}}}),
      "  mullion tiles counties/*.zip --zoom 0-14 -o roads.pmtiles\n"
      "  mullion tiles roads=roads.shp water=lakes.gpkg --zoom 6-12 --fields name -o map.mbtiles\n"
      "  mullion tiles roads.mullion --zoom 0-14 --tile-list changed.txt --update -o map.mbtiles\n"
      "  mullion tiles chip.gds --grid 100,100 --halo 2 -o tiles/\n",
      run};
}

}  // namespace mullion::cli
