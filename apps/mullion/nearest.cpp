#include "apps/mullion/listing_flags.hpp"
#include "apps/mullion/source_flags.hpp"
#include "apps/mullion/subcommand.hpp"
#include "io/library/open.hpp"
#include "io/windows/hints.hpp"

namespace mullion::cli {
namespace {

using namespace detail;

Windows points_of(const Arguments& arguments, Console& console) {
  arguments.allow_one_of({"point", "points"});
  if (arguments.has("point")) return parse_point(arguments.text("point"));
  if (arguments.has("points")) return read_points(arguments.text("points"), console);
  throw UsageError("give a point with --point X,Y, or several with --points FILE");
}

void run(const Arguments& arguments, Console& console) {
  const std::string path = output_path(arguments);
  Listing listing = listing_of(arguments, path);
  if (listing.format == OutputFormat::gds)
    throw UsageError("GDSII has no place for a distance; write another format");
  listing.nearest = nearness_of(arguments);
  const Windows points = points_of(arguments, console);
  QueryOptions options = query_options(arguments);
  options.expected_windows = points.boxes.size();

  const auto source = open_source(arguments.sources(), open_options(arguments), console);
  listing.source_crs = crs_to_list(arguments, *source);
  check_doubts(points, listing.source_crs.geographic);
  take_as_given("distance", *source, options);
  if (points.from_file) take_as_given("point", *source, options);
  const auto selection = source->select(options);
  if (const auto hint = hint_for_swap(points, selection->extent(), listing.source_crs.geographic))
    console.warn(*hint);
  console.end_progress_before(path);
  write_hits({*selection, points, path, console}, listing);
}

}  // namespace

Subcommand nearest_subcommand() {
  return {"nearest",
          "find the features or shapes that are closest to a point",
          "SOURCE... (--point X,Y | --points FILE) [OPTION]...",
          with_source_flags({{"Points",
                              {{"point", "X,Y", "one point, with longitude first"},
                               {"points", "FILE", "CSV of x,y[,name]; - is standard input"}}},
                             {"Hits",
                              {{"neighbours,k", "N", "the N nearest to each point; the default is 1"},
                               {"max-distance", "D", "none further away; metres in a geographic CRS"},
                               {"segments", "", "single segments in place of features or shapes"},
                               {"labels", "", "layouts: labels are hits too"}}},
                             listing_flags()}),
          "  mullion nearest roads.shp --point -100.78,46.81 -k 3\n"
          "  mullion nearest roads.mullion --points fixes.csv --max-distance 50 -f csv\n",
          run};
}

}  // namespace mullion::cli
