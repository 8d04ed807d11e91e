#include <unistd.h>

#include <algorithm>

#include "apps/mullion/source_flags.hpp"
#include "apps/mullion/subcommand.hpp"
#include "io/output/answers.hpp"
#include "io/source/open.hpp"

namespace mullion::cli {
namespace {

using namespace detail;

Match match_of(const Arguments& arguments) {
  const std::string name = arguments.text("match");
  if (name == "overlaps") return Match::overlaps;
  if (name == "inside") return Match::inside;
  if (name == "touches" || !arguments.has("match")) return Match::touches;
  throw UsageError("--match " + name + ": expected touches, overlaps or inside");
}

Listing listing_of(const Arguments& arguments, const std::string& path) {
  Listing listing;
  listing.limit = arguments.number("limit", 0).value_or(UINT64_MAX);
  listing.to_crs = arguments.text("to-crs");
  if (!arguments.has("count") && !arguments.has("density")) {
    listing.format = choose_output_format(arguments.text("format"), path);
  } else if (!is_text(format_of_path(path).value_or(OutputFormat::csv))) {
    throw UsageError("-o " + path + ": --count and --density write plain text");
  }
  return listing;
}

Windows windows_of(const Arguments& arguments, Console& console) {
  arguments.allow_one_of({"bbox", "windows"});
  if (arguments.has("bbox")) return parse_window(arguments.text("bbox"));
  if (arguments.has("windows")) return read_windows(arguments.text("windows"), console);
  throw UsageError("give a window with --bbox XMIN,YMIN,XMAX,YMAX, or several with --windows FILE");
}

QueryOptions options_of(const Arguments& arguments) {
  QueryOptions options = query_options(arguments);
  options.match = match_of(arguments);
  options.clip = arguments.has("clip");
  options.labels = arguments.has("labels");
  if (options.fields && arguments.has("windows"))
    std::erase(*options.fields, "window");  // Hits always have it.
  return options;
}

void warn_of_hopeless_windows(const Windows& windows, Match match, const Box& extent, bool geographic,
                              Console& console) {
  if (const auto hint = hint_for_miss(windows, extent, geographic)) console.warn(*hint);
  const auto is_flat = [](const Box& box) { return box.min.x == box.max.x || box.min.y == box.max.y; };
  if (match == Match::overlaps && std::any_of(windows.boxes.begin(), windows.boxes.end(), is_flat)) {
    console.warn("a window that is a line or a point has no interior, so nothing overlaps it");
  }
}

void run(const Arguments& arguments, Console& console) {
  arguments.allow_one_of({"count", "density"});
  const std::string path = output_path(arguments);
  Listing listing = listing_of(arguments, path);
  QueryOptions options = options_of(arguments);
  const Windows windows = windows_of(arguments, console);
  options.expected_windows = windows.boxes.size();

  OpenOptions reading = open_options(arguments);
  if (windows.boxes.size() == 1 && windows.first_reversal.empty()) reading.window = windows.boxes.front();
  const auto source = open_source(arguments.sources(), reading, console);
  listing.source_crs = source->crs();
  check_reversals(windows, listing.source_crs.geographic);
  if (source->kind() == SourceKind::layout && arguments.has("to-crs")) {
    throw UsageError("--to-crs applies to maps, and this source is a layout");
  }
  const auto selection = source->select(options);
  warn_of_hopeless_windows(windows, options.match, selection->extent(), listing.source_crs.geographic,
                           console);

  if (path.empty() && isatty(STDOUT_FILENO) != 0) console.end_progress();
  const Batch batch{*selection, windows, path, console};
  if (arguments.has("count")) {
    write_counts(batch);
  } else if (arguments.has("density")) {
    write_densities(batch);
  } else {
    write_hits(batch, listing);
  }
}

}  // namespace

Subcommand query_subcommand() {
  return {
      "query",
      "list or count what meets a window, exactly",
      "SOURCE... (--bbox XMIN,YMIN,XMAX,YMAX | --windows FILE) [OPTION]...",
      with_source_flags({{"Windows",
                          {{"bbox", "W", "one window; touching its edge is a hit"},
                           {"windows", "FILE", "CSV of xmin,ymin,xmax,ymax[,name]; - is standard input"},
                           {"match", "HOW", "touches (the default), overlaps or inside"}}},
                         {"Hits",
                          {{"count", "", "print the number of hits, one line a window"},
                           {"density", "", "layouts: print the covered share of each layer"},
                           {"limit", "N", "only the first N hits of each window"},
                           {"segments", "", "single segments in place of features or shapes"},
                           {"labels", "", "layouts: labels are hits too"},
                           {"clip", "", "cut the hits to the window"}}},
                         {"Output",
                          {{"format,f", "NAME", "geojson (the default), geojsonseq, csv or ids"},
                           {"output,o", "FILE", "write here; also .gpkg, .fgb, .shp and, for layouts, .gds"},
                           {"fields", "A,B", "only these properties"},
                           {"to-crs", "CRS", "maps: convert the output, for example to EPSG:3857"}}}}),
      "  mullion query roads.shp --bbox -100.8,46.8,-100.7,46.9 -o downtown.geojson\n"
      "  mullion query roads.mullion --windows sites.csv --count\n"
      "  mullion query city.osm.pbf --layer lines --where \"highway = 'primary'\" --bbox "
      "7.41,43.72,7.43,43.74 -f csv\n"
      "  mullion query chip.gds --layer 68/20 --bbox 10,10,20,20 --clip -o clip.gds\n",
      run};
}

}  // namespace mullion::cli
