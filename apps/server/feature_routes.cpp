#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <regex>

#include "apps/server/collection.hpp"
#include "apps/server/embedded.hpp"
#include "apps/server/routes.hpp"
#include "io/text/strings.hpp"
#include "io/text/value_text.hpp"

namespace mullion::server {
namespace {

using namespace detail;

constexpr std::uint64_t default_limit = 10;
constexpr std::uint64_t most_limit = 10'000;
constexpr const char* openapi_type = "application/vnd.oai.openapi+json;version=3.0";
constexpr const char* crs84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84";
constexpr const char* conformance =
    R"({"conformsTo":["http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/core",)"
    R"("http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/oas30",)"
    R"("http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/geojson"]})";

std::string link(std::string_view rel, std::string_view type, const std::string& href) {
  return fmt::format(R"({{"rel":"{}","type":"{}","href":{}}})", rel, type, json_string(href));
}

/// No feature has a time, so any valid one matches all.
void check_time(const std::string& text) {
  static const std::regex instant(
      R"(\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01]))"
      R"(([Tt]([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)(\.\d{1,12})?([Zz]|[-+ ]\d\d:\d\d)?)?)");
  const auto is_instant = [](std::string_view part) {
    return std::regex_match(part.begin(), part.end(), instant);
  };
  const auto is_end = [&](std::string_view part) { return part.empty() || part == ".." || is_instant(part); };
  const std::vector<std::string_view> parts = split(text, '/');
  if (parts.size() > 2 || !std::ranges::all_of(parts, is_end) || std::ranges::none_of(parts, is_instant)) {
    throw Refusal(
        400, fmt::format("datetime={}: expected a time such as 2020-01-31T12:00:00Z, or START/END", text));
  }
}

class FeatureRoutes {
 public:
  FeatureRoutes(const Catalogue& catalogue, std::string title)
      : catalogue_(catalogue), title_(std::move(title)) {
    if (!catalogue.is_on_earth()) return;
    for (const LayerInfo& layer : catalogue.info().layers) collections_.emplace_back(catalogue, layer);
  }

  [[nodiscard]] std::optional<Job> route(const Call& call) const {
    const std::vector<std::string>& path = call.target.path();
    if (path.size() >= 3 && path.size() <= 4 && path[0] == "collections" && path[2] == "items") {
      return path.size() == 3 ? items(call, named(path[1])) : item(call, named(path[1]), path[3]);
    }
    const std::optional<Response> response = document(call);
    if (!response) return std::nullopt;
    allow_format_only(call.target);
    return ready(*response);
  }

 private:
  static void allow_format_only(const Target& target) {
    target.allow({"f"});
    static_cast<void>(target.choice("f", {"json", "geojson"}));
  }

  static std::string url_of(const Call& call, const Collection& collection) {
    return call.base + "/collections/" + percent_encoded(collection.name());
  }

  [[nodiscard]] const Collection& named(const std::string& name) const {
    const auto found = std::ranges::find(collections_, name, &Collection::name);
    if (found == collections_.end()) throw Refusal(404, fmt::format("there is no collection \"{}\"", name));
    return *found;
  }

  [[nodiscard]] std::optional<Response> document(const Call& call) const {
    const std::vector<std::string>& path = call.target.path();
    if (path.empty()) return Response{landing_page(call)};
    if (path.size() == 2 && path[0] == "collections") return Response{description(call, named(path[1]))};
    if (path.size() > 1) return std::nullopt;
    if (path[0] == "conformance") return Response{conformance};
    if (path[0] == "api") return Response{std::string(embedded("openapi.json")), openapi_type};
    if (path[0] != "collections") return std::nullopt;
    std::string list;
    for (const Collection& collection : collections_)
      list += (list.empty() ? "" : ",") + description(call, collection);
    return Response{fmt::format(R"({{"links":[{}],"collections":[{}]}})",
                                link("self", json_type, call.base + "/collections"), list)};
  }

  [[nodiscard]] std::string landing_page(const Call& call) const {
    return fmt::format(R"({{"title":{},"links":[{},{},{},{},{}]}})", json_string(title_),
                       link("self", json_type, call.base + "/"),
                       link("alternate", "text/html", call.base + "/?f=html"),
                       link("service-desc", openapi_type, call.base + "/api"),
                       link("conformance", json_type, call.base + "/conformance"),
                       link("data", json_type, call.base + "/collections"));
  }

  static std::string description(const Call& call, const Collection& collection) {
    const std::string url = url_of(call, collection);
    return fmt::format(
        R"({{"id":{0},"title":{0},"itemType":"feature","crs":["{1}"],"extent":{{"spatial":{{"bbox":[[{2}]],"crs":"{1}"}}}},"links":[{3},{4}]}})",
        json_string(collection.name()), crs84, box_text(collection.bounds()), link("self", json_type, url),
        link("items", geojson_type, url + "/items"));
  }

  [[nodiscard]] Job items(const Call& call, const Collection& collection) const {
    const Target& target = call.target;
    target.allow({"bbox", "limit", "offset", "datetime", "f"});
    static_cast<void>(target.choice("f", {"json", "geojson"}));
    if (const auto time = target.text("datetime")) check_time(*time);
    const std::uint64_t limit = std::min(target.number("limit", 1).value_or(default_limit), most_limit);
    const std::uint64_t offset = target.number("offset", 0).value_or(0);
    std::optional<Window> window;
    if (target.text("bbox")) window = catalogue_.window_for(target, true);

    const auto run = [&call, &collection, window, offset, limit] {
      const Page page = collection.page(window, offset, limit);
      const std::string url =
          url_of(call, collection) + "/items" + call.target.query_without("offset") + "offset=";
      std::string links = link("self", geojson_type, url + std::to_string(offset));
      if (const std::uint64_t next = offset + page.returned; next < page.matched) {
        links += ',' + link("next", geojson_type, url + std::to_string(next));
      }
      return Response{
          fmt::format(
              R"({{"type":"FeatureCollection","numberMatched":{},"numberReturned":{},"links":[{}],"features":[{}]}})",
              page.matched, page.returned, links, page.features),
          geojson_type};
    };
    return {run, collection.is_ready() && (window ? catalogue_.is_small(*window) : limit <= 100)};
  }

  static Job item(const Call& call, const Collection& collection, const std::string& id) {
    allow_format_only(call.target);
    const auto run = [&call, &collection, &id] {
      std::string feature(trimmed(collection.item(id)));
      if (feature.empty()) throw Refusal(404, fmt::format("there is no item \"{}\"", id));
      const std::string url = url_of(call, collection);
      feature.insert(feature.size() - 1,
                     fmt::format(R"(,"links":[{},{}])",
                                 link("self", geojson_type, url + "/items/" + percent_encoded(id)),
                                 link("collection", json_type, url)));
      return Response{feature, geojson_type};
    };
    return {run, collection.is_ready()};
  }

  const Catalogue& catalogue_;
  std::string title_;
  std::deque<Collection> collections_;
};

}  // namespace

Routes feature_routes(const Catalogue& catalogue, const Settings& settings) {
  return std::bind_front(&FeatureRoutes::route,
                         std::make_shared<const FeatureRoutes>(catalogue, settings.title));
}

}  // namespace mullion::server
