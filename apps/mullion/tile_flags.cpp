#include "apps/mullion/tile_flags.hpp"

#include <fmt/core.h>

#include "io/text/strings.hpp"

namespace mullion::cli {

using namespace detail;

FlagGroup vector_tile_flags() {
  return {"Vector tiles",
          {{"zoom", "MIN-MAX", "the zooms, from 0 to 24"},
           {"buffer", "N", "units around a tile of 4096; the default is 80"},
           {"simplify", "D", "units by which a line may stray; the default is 0.9"},
           {"max-tile-size", "BYTES", "remove a larger tile's smallest features"},
           {"wrap", "", "edges of more than 180 degrees cross the antimeridian"}}};
}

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

TileOptions tile_options(const Arguments& arguments, TileFormat format) {
  TileOptions options;
  options.format = format;
  if (format == TileFormat::geojson) {
    options.grid.buffer = 0;
    if (arguments.has("simplify")) throw UsageError("--simplify: GeoJSON tiles aren't simplified");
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

}  // namespace mullion::cli
