#include "io/flags/tile_flags.hpp"

#include <fmt/core.h>

#include "io/output/output_format.hpp"
#include "io/render/picture.hpp"
#include "io/text/encoding.hpp"
#include "io/text/strings.hpp"
#include "io/tiles/shards.hpp"
#include "io/tiles/tile_list.hpp"
#include "io/windows/windows.hpp"

namespace mullion::detail {
namespace {

TileChoice choice_of(const FlagValues& flags) {
  flags.allow_one_of({"bbox", "tile-list"});
  const std::optional<Zooms> zooms = zooms_of(flags);
  if (flags.has("tile-list")) return read_tile_list(flags.text("tile-list"), zooms);
  if (!zooms) throw UsageError("choose the zooms, as in --zoom 0-14, or a grid, as in --grid 100,100");
  if (!flags.has("bbox")) return TileChoice(*zooms);
  const Box window = parse_window(flags.text("bbox")).boxes.front();
  if (!contains({{-360, -90}, {360, 90}}, bounds(Segment{window.min, window.max}))) {
    throw UsageError("--bbox " + flags.text("bbox") +
                     ": tiles are chosen by longitude and latitude, in that order");
  }
  return {*zooms, window};
}

TileFormat tile_format_of(const FlagValues& flags) {
  const std::string name = flags.text("format");
  if (name == "geojson") return TileFormat::geojson;
  if (name == "mvt" || !flags.has("format")) return TileFormat::mvt;
  throw UsageError("-f " + name + ": expected mvt or geojson");
}

PlaneGrid grid_of(const FlagValues& flags) {
  const std::string text = flags.text("grid");
  const std::vector<std::string_view> sides = split(text, ',');
  const Point size{parse_real(trimmed(sides.front())).value_or(0),
                   parse_real(trimmed(sides.back())).value_or(0)};
  if (sides.size() > 2 || size.x <= 0 || size.y <= 0)
    throw UsageError("--grid " + text + ": expected WIDTH,HEIGHT, both above 0");
  const double halo = flags.has("halo") ? parse_real(flags.text("halo")).value_or(-1) : 0;
  if (halo < 0) throw UsageError("--halo " + flags.text("halo") + ": expected a distance of 0 or more");
  return {size, halo};
}

}  // namespace

std::optional<Zooms> zooms_of(const FlagValues& flags) {
  if (!flags.has("zoom")) return std::nullopt;
  const std::string text = flags.text("zoom");
  const std::vector<std::string_view> ends = split(text, '-');
  const std::int64_t min = parse_integer(ends.front()).value_or(-1);
  const std::int64_t max = parse_integer(ends.back()).value_or(-1);
  if (ends.size() > 2 || min < 0 || min > max || max > max_zoom) {
    throw UsageError(fmt::format("--zoom {}: expected MIN-MAX or one zoom, from 0 to {}", text, max_zoom));
  }
  return Zooms{static_cast<std::uint32_t>(min), static_cast<std::uint32_t>(max)};
}

std::optional<Shard> shard_of(const FlagValues& flags) {
  const std::optional<Shard> shard = parse_shard(flags.text("shard"));
  if (shard || !flags.has("shard")) return shard;
  throw UsageError(fmt::format("--shard {}: expected I/N, with I from 0 to N - 1 and N up to {}",
                               flags.text("shard"), most_shards));
}

TileOptions tile_options(const FlagValues& flags, TileFormat format) {
  TileOptions options;
  options.format = format;
  if (format == TileFormat::geojson) {
    options.grid.buffer = 0;
    if (flags.has("simplify")) throw UsageError("--simplify: GeoJSON tiles aren't simplified");
  }
  options.grid.buffer = flags.number("buffer", 0, options.grid.extent / 2).value_or(options.grid.buffer);
  if (flags.has("simplify")) {
    options.grid.tolerance = parse_real(flags.text("simplify")).value_or(-1);
    if (options.grid.tolerance < 0)
      throw UsageError("--simplify " + flags.text("simplify") + ": expected a number of tile units");
  }
  options.wraps = flags.has("wrap");
  options.most_bytes = flags.number("max-tile-size", 1000).value_or(SIZE_MAX);
  return options;
}

TileRequest tile_request_of(const FlagValues& flags, const std::string& path) {
  TileRequest request{path, choice_of(flags), tile_options(flags, tile_format_of(flags)),
                      flags.has("update")};
  request.shard = shard_of(flags);
  if (flags.has("bbox")) request.windows = parse_window(flags.text("bbox"));
  if (flags.has("compression")) {
    const std::string name = flags.text("compression");
    if (name != "gzip" && name != "none")
      throw UsageError("--compression " + name + ": expected gzip or none");
    request.gzips = name == "gzip";
  }
  if (flags.has("name")) request.name = valid_utf8(flags.text("name"));
  if (flags.has("attribution")) request.attribution = valid_utf8(flags.text("attribution"));
  return request;
}

GridRequest grid_request_of(const FlagValues& flags, const std::string& path) {
  GridRequest request{path, grid_of(flags)};
  if (flags.has("format")) {
    const std::string format = flags.text("format");
    if (format != "gds" && format != "geojson" && format != "png")
      throw UsageError("-f " + format + ": expected gds, geojson or png");
    request.format = format == "gds"   ? GridFormat::gds
                     : format == "png" ? GridFormat::png
                                       : GridFormat::geojson;
  }
  const bool as_png = request.format == GridFormat::png;
  if (as_png && flags.has("labels")) throw UsageError("--labels: pictures have none");
  if (!as_png && flags.has("size")) throw UsageError("--size needs -f png");
  request.pixels = static_cast<int>(flags.number("size", 1, most_picture_side).value_or(request.pixels));
  if (path.ends_with(".pmtiles") || path.ends_with(".mbtiles") || format_of_path(path))
    throw UsageError("-o " + path + ": --grid writes a folder, as in -o tiles/");
  return request;
}

}  // namespace mullion::detail
