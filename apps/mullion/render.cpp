#include <fmt/core.h>

#include <filesystem>

#include "apps/mullion/source_flags.hpp"
#include "apps/mullion/subcommand.hpp"
#include "io/files/output_file.hpp"
#include "io/render/picture.hpp"
#include "io/source/open.hpp"
#include "io/windows/windows.hpp"

namespace mullion::cli {
namespace {

using namespace detail;

PictureFormat format_of(const Arguments& arguments, const std::string& path) {
  const std::string name = arguments.has("format")
                               ? "." + arguments.text("format")
                               : lower_case(std::filesystem::path(path).extension().string());
  if (name == ".png") return PictureFormat::png;
  if (name == ".svg") return PictureFormat::svg;
  if (arguments.has("format")) throw UsageError("-f " + arguments.text("format") + ": expected png or svg");
  throw UsageError("name the output with -o FILE.png or -o FILE.svg, or its format with -f");
}

void read_size(const std::string& text, PictureOptions& options) {
  std::vector<int> sides;
  for (const std::string_view part : split(text, text.find(',') == std::string::npos ? 'x' : ',')) {
    const std::int64_t side = parse_integer(part).value_or(0);
    if (side < 1 || side > most_picture_side || sides.size() == 2) {
      throw UsageError(fmt::format("--size {}: expected N or WIDTHxHEIGHT, in pixels from 1 to {}", text,
                                   most_picture_side));
    }
    sides.push_back(static_cast<int>(side));
  }
  options.size = sides.front();
  if (sides.size() == 2) options.height = sides.back();
}

Style style_of(const Arguments& arguments) {
  Style style{arguments.text("colour-by")};
  for (const std::string& text : arguments.all("colour")) {
    const std::size_t equals = text.rfind('=');
    const auto colour = equals == std::string::npos ? std::nullopt : parse_colour(text.substr(equals + 1));
    if (!colour) throw UsageError("--colour " + text + ": expected NAME=#RRGGBB");
    style.colours[text.substr(0, equals)] = *colour;
  }
  if (arguments.has("opacity")) {
    style.opacity = parse_real(arguments.text("opacity")).value_or(0);
    if (*style.opacity <= 0 || *style.opacity > 1)
      throw UsageError("--opacity " + arguments.text("opacity") + ": expected a number above 0, up to 1");
  }
  return style;
}

PictureOptions options_of(const Arguments& arguments, const std::string& path) {
  PictureOptions options{.format = format_of(arguments, path), .style = style_of(arguments)};
  options.has_footer = !arguments.has("bare");
  if (arguments.has("size")) read_size(arguments.text("size"), options);
  if (arguments.has("background")) {
    const std::string text = arguments.text("background");
    options.background = parse_colour(text);
    if (!options.background && text != "none")
      throw UsageError("--background " + text + ": expected #RRGGBB or none");
  }
  return options;
}

void run(const Arguments& arguments, Console& console) {
  const std::string path = output_path(arguments);
  PictureOptions options = options_of(arguments, path);
  const Windows windows = arguments.has("bbox") ? parse_window(arguments.text("bbox")) : Windows();
  OutputFile out(path);

  OpenOptions reading = open_options(arguments);
  reading.layers.clear();  // A layer's colour depends on all the others.
  const std::unique_ptr<Source> source = open_source(arguments.sources(), reading, console);
  QueryOptions query = query_options(arguments);
  query.expected_windows = source->kind() == SourceKind::map ? 1 : 16;
  if (!windows.boxes.empty()) {
    const bool is_geographic = source->crs().geographic;
    check_doubts(windows, is_geographic);
    if (const auto hint = hint_for_miss(windows, source->select(query)->extent(), is_geographic))
      console.warn(*hint);
    options.window = windows.boxes.front();
  }
  const std::string bytes = draw_picture(*source, query, options, console);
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
                 {"format,f", "NAME", "png or svg, for standard output"}}}}),
          "  mullion render counties/*.zip -o state.png\n"
          "  mullion render city.osm.pbf --layer lines --colour-by highway -o city.svg\n"
          "  mullion render chip.gds --bbox 10,10,60,40 --size 1200 -o corner.png\n",
          run};
}

}  // namespace mullion::cli
