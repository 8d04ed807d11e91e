#include <algorithm>

#include <fmt/core.h>
#include "apps/mullion/listing_flags.hpp"
#include "apps/mullion/source_flags.hpp"
#include "apps/mullion/subcommand.hpp"
#include "io/library/open.hpp"
#include "io/maps/crs.hpp"
#include "io/source/fields.hpp"
#include "io/windows/hints.hpp"
#include "io/windows/window_converter.hpp"

namespace mullion::cli {
namespace {

using namespace detail;

Windows windows_of(const Arguments& arguments, Console& console) {
  arguments.allow_one_of({"bbox", "windows", "polygon"});
  if (arguments.has("bbox")) return parse_window(arguments.text("bbox"));
  if (arguments.has("windows")) return read_windows(arguments.text("windows"), console);
  if (arguments.has("polygon")) return read_polygon_window(arguments.text("polygon"), console);
  throw UsageError(
      "give a window with --bbox XMIN,YMIN,XMAX,YMAX or --polygon, or several with --windows FILE");
}

void choose_fields(const Arguments& arguments, const Source& source, QueryOptions& options) {
  if (arguments.has("windows")) take_as_given("window", source, options);
  if (!arguments.has("sum")) return;
  std::vector<Field> fields = source.fields(options.layers);
  if (options.segments) fields.push_back({"segment", FieldType::integer});
  options.fields = {fields[find_field(fields, arguments.text("sum"), "--sum")].name};
}

void warn_of_idle_flags(const Arguments& arguments, Console& console) {
  for (const std::string number : {"count", "sum", "density"}) {
    for (const std::string flag : {"format", "fields", "to-crs"}) {
      if (arguments.has(number) && arguments.has(flag))
        console.warn(fmt::format("--{} has no effect with --{}", flag, number));
    }
  }
}

void warn_of_hopeless_windows(const Batch& batch, Match match, const Crs& crs, Console& console) {
  const std::vector<Box>& boxes = batch.windows.boxes;
  const Box extent = batch.selection.extent();
  const auto tell = [&](const std::optional<std::string>& hint) {
    if (hint) console.warn(*hint);
    return hint.has_value();
  };
  if (batch.converter != nullptr) {
    tell(batch.converter->hint_for_miss(batch.windows));
  } else {
    if (tell(hint_for_miss(batch.windows, extent, crs.geographic)))
      tell(hint_for_units(batch.windows, extent, crs));
    if (crs.geographic) tell(hint_for_turn(batch.windows, extent));
  }
  const auto is_flat = [](const Box& box) { return box.min.x == box.max.x || box.min.y == box.max.y; };
  if (match == Match::overlaps && batch.converter == nullptr &&
      std::any_of(boxes.begin(), boxes.end(), is_flat)) {
    console.warn("a window that is a line or a point has no interior, so nothing overlaps it");
  }
}

void run(const Arguments& arguments, Console& console) {
  arguments.allow_one_of({"count", "sum", "density"});
  const std::string path = output_path(arguments);
  Listing listing = listing_of(arguments, path);
  warn_of_idle_flags(arguments, console);
  QueryOptions options = query_options(arguments);
  const Windows windows = windows_of(arguments, console);
  options.expected_windows = windows.boxes.size();

  OpenOptions reading = open_options(arguments);
  if (windows.boxes.size() == 1 && windows.first_doubt.empty() && !arguments.has("bbox-crs") &&
      !is_known(windows.crs))
    reading.window = windows.boxes.front();
  const auto source = open_source(arguments.sources(), reading, console);
  listing.source_crs = crs_to_list(arguments, *source);
  choose_fields(arguments, *source, options);
  const auto selection = source->select(options);
  const auto converter =
      window_converter(arguments.text("bbox-crs"), windows.crs, listing.source_crs, selection->extent());
  check_doubts(windows, converter ? converter->takes_degrees() : listing.source_crs.geographic);
  const Batch batch{*selection, windows, path, console, converter.get()};
  warn_of_hopeless_windows(batch, options.match, listing.source_crs, console);

  console.end_progress_before(path);
  if (arguments.has("count")) {
    write_counts(batch);
  } else if (arguments.has("sum")) {
    write_sums(batch);
  } else if (arguments.has("density")) {
    write_densities(batch);
  } else {
    write_hits(batch, listing);
  }
}

}  // namespace

Subcommand query_subcommand() {
  return {"query",
          "list or count what meets a window, exactly",
          "SOURCE... (--bbox XMIN,YMIN,XMAX,YMAX | --windows FILE | --polygon WKT-or-FILE) [OPTION]...",
          with_source_flags({{"Windows",
                              {{"bbox", "W", "one window; touching its edge is a hit"},
                               {"windows", "FILE", "CSV of xmin,ymin,xmax,ymax[,name]; - is standard input"},
                               {"polygon", "P", "a polygon: well-known text, a file of that, or a map file"},
                               {"bbox-crs", "CRS", "maps: the CRS of the windows, if it isn't the source's"},
                               {"match", "HOW", "touches (the default), overlaps or inside", false,
                                "touches overlaps inside"}}},
                             {"Hits",
                              {{"count", "", "print the number of hits, one line a window"},
                               {"sum", "FIELD", "print the total of a field, one line a window"},
                               {"density", "", "layouts: print the covered share of each layer"},
                               {"limit", "N", "only the first N hits of each window"},
                               {"segments", "", "single segments in place of features or shapes"},
                               {"labels", "", "layouts: labels are hits too"},
                               {"clip", "", "cut the hits to the window"}}},
                             listing_flags()}),
          "  mullion query roads.shp --bbox -100.8,46.8,-100.7,46.9 -o downtown.geojson\n"
          "  mullion query roads.mullion --windows sites.csv --count\n"
          "  mullion query city.osm.pbf --layer lines --where \"highway = 'primary'\" --bbox "
          "7.41,43.72,7.43,43.74 -f csv\n"
          "  mullion query chip.gds --layer 68/20 --bbox 10,10,20,20 --clip -o clip.gds\n",
          run};
}

}  // namespace mullion::cli
