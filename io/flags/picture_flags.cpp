#include "io/flags/picture_flags.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "io/text/strings.hpp"
#include "io/windows/hints.hpp"

namespace mullion::detail {
namespace {

PictureFormat format_of(const FlagValues& flags, const std::string& path) {
  const std::string name = flags.has("format") ? "." + flags.text("format")
                                               : lower_case(std::filesystem::path(path).extension().string());
  if (name == ".png") return PictureFormat::png;
  if (name == ".svg") return PictureFormat::svg;
  if (flags.has("format")) throw UsageError("-f " + flags.text("format") + ": expected png or svg");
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

Style style_of(const FlagValues& flags) {
  Style style{flags.text("colour-by")};
  for (const std::string& text : flags.all("colour")) {
    const std::size_t equals = text.rfind('=');
    const auto colour = equals == std::string::npos ? std::nullopt : parse_colour(text.substr(equals + 1));
    if (!colour) throw UsageError("--colour " + text + ": expected NAME=#RRGGBB");
    style.colours[text.substr(0, equals)] = *colour;
  }
  if (flags.has("opacity")) {
    style.opacity = parse_real(flags.text("opacity")).value_or(0);
    if (*style.opacity <= 0 || *style.opacity > 1)
      throw UsageError("--opacity " + flags.text("opacity") + ": expected a number above 0, up to 1");
  }
  return style;
}

}  // namespace

PictureOptions picture_options(const FlagValues& flags, const std::string& path) {
  PictureOptions options{.format = format_of(flags, path), .style = style_of(flags)};
  options.has_footer = !flags.has("bare");
  if (flags.has("size")) read_size(flags.text("size"), options);
  if (flags.has("background")) {
    const std::string text = flags.text("background");
    options.background = parse_colour(text);
    if (!options.background && text != "none")
      throw UsageError("--background " + text + ": expected #RRGGBB or none");
  }
  return options;
}

std::string draw_window(const Source& source, QueryOptions query, const Windows& windows,
                        PictureOptions options, Reporter& reporter) {
  query.expected_windows = source.kind() == SourceKind::map ? 1 : 16;
  if (!windows.boxes.empty()) {
    const bool is_geographic = source.crs().geographic;
    check_doubts(windows, is_geographic);
    if (const auto hint = hint_for_miss(windows, source.select(query)->extent(), is_geographic))
      reporter.warn(*hint);
    options.window = windows.boxes.front();
  }
  return draw_picture(source, query, options, reporter);
}

}  // namespace mullion::detail
