#include <fmt/core.h>

#include "apps/server/routes.hpp"
#include "engine/tiles/mercator.hpp"
#include "io/render/tile_painter.hpp"
#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"

namespace mullion::server {
namespace {

using namespace detail;

constexpr std::size_t cache_bytes = std::size_t{64} << 20;

TileId parse_tile(std::string_view z_text, std::string_view x_text, std::string_view y_text) {
  const std::int64_t z = parse_integer(z_text).value_or(-1);
  const std::int64_t x = parse_integer(x_text).value_or(-1);
  const std::int64_t y = parse_integer(y_text).value_or(-1);
  const std::optional<TileId> tile = existing_tile(z, x, y);
  if (!tile)
    throw Refusal(400, fmt::format("there is no tile {}/{}/{}: {}", z_text, x_text, y_text, tile_limits));
  return *tile;
}

class TileRoutes {
 public:
  TileRoutes(const Catalogue& catalogue, const Settings& settings, Reporter& reporter)
      : catalogue_(catalogue) {
    if (!catalogue.is_on_earth()) return;
    TileOptions options = settings.tiles;
    options.grid.keep_specks_at(settings.zooms.max);
    vectors_.emplace(catalogue.source(), catalogue.options(), options, reporter);
    tileset_ = vectors_->tileset();
    tileset_.zooms = settings.zooms;
    tileset_.bounds =
        intersection(catalogue.in_degrees(catalogue.info().extent), to_degrees(TileId{}.square()));
  }

  [[nodiscard]] std::optional<Job> route(const Call& call) const {
    const std::vector<std::string>& path = call.target.path();
    if (path.size() == 1 && path[0] == "tiles.json") return ready(tile_json(call));
    if (path.size() != 4 || path[0] != "tiles") return std::nullopt;
    const std::vector<std::string_view> name = split(path[3], '.');
    if (name.size() != 2 || (name[1] != "mvt" && name[1] != "pbf" && name[1] != "png")) return std::nullopt;
    const TileId tile = parse_tile(path[1], path[2], name[0]);
    return name[1] == "png" ? picture(call.target, tile) : vector_tile(call.target, tile);
  }

 private:
  void check_vectors(const Target& target) const {
    if (!vectors_) throw Refusal(404, "only a map that has a place on earth has vector tiles");
    target.allow({});
  }

  [[nodiscard]] Response tile_json(const Call& call) const {
    check_vectors(call.target);
    const auto [middle, zoom] = tileset_.centre();
    return {fmt::format(
        R"({{"tilejson":"3.0.0","tiles":["{}/tiles/{{z}}/{{x}}/{{y}}.mvt"],"minzoom":{},"maxzoom":{},)"
        R"("bounds":[{}],"center":[{},{},{}],{}}})",
        call.base, tileset_.zooms.min, tileset_.zooms.max, box_text(tileset_.bounds_or_world()), middle.x,
        middle.y, zoom, tileset_.json_members())};
  }

  template <class Make>
  std::string cached(const std::string& key, Make make) const {
    constexpr std::size_t overhead = 256;
    return *tiles_.get(
        key, [&] { return std::make_shared<const std::string>(make()); },
        [&](const std::string& bytes) { return overhead + key.size() + bytes.size(); });
  }

  [[nodiscard]] Job vector_tile(const Target& target, const TileId& tile) const {
    check_vectors(target);
    const auto run = [this, tile] {
      std::string bytes = cached(tile.name(), [&] {
        const auto features = vectors_->load(tile);
        return vectors_->cut(tile, *features, vectors_->find(tile, *features)).bytes;
      });
      if (bytes.empty()) return Response{.body = {}, .status = 204};
      return Response{.body = std::move(bytes),
                      .type = "application/vnd.mapbox-vector-tile",
                      .is_gzipped = true,
                      .is_tagged = true};
    };
    return {run, false};
  }

  [[nodiscard]] Job picture(const Target& target, const TileId& tile) const {
    target.allow({"layer", "where", "net", "size"});
    const int size = target.choice("size", {"256", "512"}) == "256" ? 256 : 512;
    const auto run = [this, tile, size, options = catalogue_.options_for(target)] {
      const std::string key = key_of(options);
      std::string bytes = cached(fmt::format("{} {} {}", tile.name(), size, key), [&] {
        const auto make = [&] {
          return std::make_shared<const TilePainter>(catalogue_.source(), options, quiet_);
        };
        return painters_.get(key, make)->png(tile, size);
      });
      return Response{.body = std::move(bytes), .type = "image/png", .is_tagged = true};
    };
    return {run, false};
  }

  const Catalogue& catalogue_;
  std::optional<TileSource> vectors_;
  Tileset tileset_;
  mutable Reporter quiet_;  ///< What a request causes is no news for whoever started the server.
  mutable Recent<TilePainter> painters_{4};
  mutable Recent<std::string> tiles_{cache_bytes};
};

}  // namespace

Routes tile_routes(const Catalogue& catalogue, const Settings& settings, Reporter& reporter) {
  return std::bind_front(&TileRoutes::route,
                         std::make_shared<const TileRoutes>(catalogue, settings, reporter));
}

}  // namespace mullion::server
