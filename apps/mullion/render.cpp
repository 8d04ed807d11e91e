#include "apps/mullion/source_flags.hpp"
#include "apps/mullion/subcommand.hpp"
#include "io/files/output_file.hpp"
#include "io/flags/picture_flags.hpp"
#include "io/library/open.hpp"
#include "io/windows/windows.hpp"

namespace mullion::cli {
namespace {

using namespace detail;

void run(const Arguments& arguments, Console& console) {
  const std::string path = output_path(arguments);
  const PictureOptions options = picture_options(arguments, path);
  const Windows windows = arguments.has("bbox") ? parse_window(arguments.text("bbox")) : Windows();
  OutputFile out(path);

  OpenOptions reading = open_options(arguments);
  reading.layers.clear();  // A layer's colour depends on all the others.
  const std::unique_ptr<Source> source = open_source(arguments.sources(), reading, console);
  const std::string bytes = draw_window(*source, query_options(arguments), windows, options, console);
  console.end_progress();
  out.write(bytes);
  out.commit();
}

}  // namespace

Subcommand render_subcommand() {
  return {"render",
          "draw a window as PNG or SVG",
          "SOURCE... [--bbox W] -o FILE.png|FILE.svg [OPTION]...",
          with_source_flags(
              {{"Picture",
                {{"bbox", "W", "the window, XMIN,YMIN,XMAX,YMAX; the default is everything"},
                 {"size", "N|WxH", "pixels of the longer side, or of both; the default is 1600"},
                 {"colour-by", "FIELD", "a colour for each value of this attribute, not for each layer"},
                 {"colour", "NAME=#RRGGBB", "the colour of a layer or value; may be repeated", true},
                 {"opacity", "A", "one opacity for everything, up to 1, and no outlines"},
                 {"background", "#RRGGBB", "or none; the default is dark"},
                 {"bare", "", "no legend and no scale bar"}}},
               {"Output",
                {{"output,o", "FILE", "FILE.png or FILE.svg"},
                 {"format,f", "NAME", "png or svg, for standard output", false, "png svg"}}}}),
          "  mullion render counties/*.zip -o state.png\n"
          "  mullion render city.osm.pbf --layer lines --colour-by highway -o city.svg\n"
          "  mullion render chip.gds --bbox 10,10,60,40 --size 1200 -o corner.png\n",
          run};
}

}  // namespace mullion::cli
