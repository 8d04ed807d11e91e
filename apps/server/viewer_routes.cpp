#include <fmt/core.h>

#include <algorithm>

#include "apps/server/embedded.hpp"
#include "apps/server/routes.hpp"
#include "io/render/tile_painter.hpp"
#include "io/source/credit.hpp"
#include "io/text/value_text.hpp"

namespace mullion::server {
namespace {

using namespace detail;

std::string layers_of(const Catalogue& catalogue) {
  std::string list;
  for (const LayerColour& colour : layer_colours(catalogue.source(), catalogue.options())) {
    const auto layer = std::ranges::find(catalogue.info().layers, colour.layer, &LayerInfo::name);
    if (layer == catalogue.info().layers.end() || layer->count == 0) continue;
    list +=
        fmt::format(R"({}{{"name":{},"label":{},"colour":"{}","count":{}}})", list.empty() ? "" : ",",
                    json_string(layer->name), json_string(layer->layer_name), colour.colour, layer->count);
  }
  return list;
}

/// All that the page must know before its first request.
std::string description_of(const Catalogue& catalogue, const Settings& settings) {
  const auto selection = catalogue.select(catalogue.options());
  const bool is_layout = catalogue.source().kind() == SourceKind::layout;
  const bool has_nets = is_layout && settings.query.net.empty() &&
                        std::ranges::count(selection->fields(), "net", &Field::name) > 0;
  Box extent = catalogue.info().extent;
  std::string square = "null";
  if (catalogue.is_on_earth()) {
    extent = catalogue.in_degrees(extent);
  } else {
    const Box world = tile_world(catalogue.source().select({.top = settings.query.top})->extent());
    if (is_empty(extent)) extent = world;
    square = '[' + box_text(world) + ']';
  }
  return fmt::format(
      R"({{"title":{},"kind":"{}","format":{},"attribution":{},"extent":[{}],"square":{},"hasNets":{},"mostHits":{},"layers":[{}]}})",
      json_string(settings.title), is_layout ? "layout" : "map", json_string(catalogue.info().format),
      json_string(credit_of(catalogue.info())), box_text(extent), square, has_nets, most_hits,
      layers_of(catalogue));
}

Response page() {
  Response response{
      .body = std::string(embedded("index.html")), .type = "text/html; charset=utf-8", .is_tagged = true};
  response.headers.emplace_back("Content-Security-Policy", "default-src 'self'; img-src 'self' data:");
  return response;
}

}  // namespace

Routes viewer_routes(const Catalogue& catalogue, const Settings& settings) {
  return [description = description_of(catalogue, settings)](const Call& call) -> std::optional<Job> {
    const std::vector<std::string>& path = call.target.path();
    if (path.empty()) {
      const std::optional<std::string> format = call.target.text("f");
      const bool wants_page =
          format ? format == "html" : call.request.accept.find("text/html") != std::string::npos;
      return wants_page ? std::optional(ready(page())) : std::nullopt;
    }
    if (path.size() != 2 || path[0] != "viewer") return std::nullopt;
    if (path[1] == "source.json") return ready({description});
    const bool is_script = path[1].ends_with(".js");
    const std::string_view content = embedded(path[1]);
    if (content.empty() || (!is_script && !path[1].ends_with(".css"))) return std::nullopt;
    return ready({.body = std::string(content),
                  .type = is_script ? "text/javascript; charset=utf-8" : "text/css; charset=utf-8",
                  .is_tagged = true});
  };
}

}  // namespace mullion::server
