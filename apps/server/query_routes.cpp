#include <fmt/core.h>

#include <chrono>

#include "apps/server/routes.hpp"
#include "io/text/strings.hpp"

namespace mullion::server {
namespace {

using namespace detail;

constexpr std::size_t most_bytes = std::size_t{256} << 20;

/// No other CRS is taken, since its definition could name a file.
bool asks_for_degrees(const Target& target, std::string_view name) {
  return target.choice(name, {"source", "CRS84", "EPSG:4326"}) != "source";
}

Job count(const Catalogue& catalogue, const Target& target) {
  target.allow({"bbox", "bbox-crs", "layer", "where", "net"});
  const Window window = catalogue.window_for(target, asks_for_degrees(target, "bbox-crs"));
  const QueryOptions options = catalogue.options_for(target);
  const auto run = [&catalogue, window, options] {
    const auto selection = catalogue.select(options);
    const auto start = std::chrono::steady_clock::now();
    Response response{fmt::format("{{\"count\":{}}}\n", window.count(*selection))};
    const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
    response.headers.emplace_back("Server-Timing", fmt::format("query;dur={:.4f}", time.count()));
    return response;
  };
  return {run, catalogue.is_small(window)};
}

void refuse_if(bool is_too_much) {
  if (!is_too_much) return;
  throw Refusal(
      400,
      fmt::format("that is more than {} or 256 MB; give a smaller window or a limit, or use `mullion query`",
                  counted(most_hits, "hit")));
}

struct Listing {
  Window window;
  QueryOptions options;
  std::string_view format;
  std::optional<std::uint64_t> limit;
  bool in_degrees;
};

Response as_text(const Catalogue& catalogue, const Selection& selection, const Listing& listing,
                 std::uint64_t limit) {
  const HitSchema schema{.fields = {selection.fields().begin(), selection.fields().end()},
                         .id = selection.id_type(),
                         .names_layers = selection.names_layers(),
                         .crs = listing.in_degrees ? Crs() : catalogue.source().crs()};
  const bool is_csv = listing.format == "csv";
  const std::unique_ptr<TextFormat> format = is_csv ? csv_format(schema) : geojson_format(schema);
  std::string text = format->opening();
  const std::size_t start = text.size();
  std::uint64_t hits = 0;
  listing.window.visit(selection, [&](const Hit& hit) {
    catalogue.append(text, *format, hit, listing.in_degrees);
    refuse_if(text.size() > most_bytes);
    if (hits == 0) text.erase(start, format->separator().size());
    return ++hits < limit;
  });
  return {std::move(text += format->closing()), is_csv ? "text/csv; charset=utf-8" : geojson_type};
}

Response list(const Catalogue& catalogue, const Listing& listing) {
  const auto selection = catalogue.select(listing.options);
  const std::uint64_t limit = listing.limit.value_or(UINT64_MAX);
  if (limit > most_hits) {
    QueryOptions whole = listing.options;
    whole.clip = false;  // That counts without listing.
    refuse_if(listing.window.count(*catalogue.select(whole)) > most_hits);
  }
  Response response{"", "application/octet-stream"};
  if (listing.format == "gds") {
    selection->write_gds({&listing.window.box, 1}, limit, [&](std::string_view bytes) {
      refuse_if((response.body += bytes).size() > most_bytes);
    });
  } else {
    response = as_text(catalogue, *selection, listing, limit);
  }
  response.headers.emplace_back("Content-Disposition",
                                fmt::format("inline; filename=window.{}", listing.format));
  return response;
}

Job query(const Catalogue& catalogue, const Target& target) {
  target.allow({"bbox", "bbox-crs", "layer", "where", "net", "limit", "clip", "to-crs", "f"});
  Listing listing{catalogue.window_for(target, asks_for_degrees(target, "bbox-crs")),
                  catalogue.options_for(target), target.choice("f", {"geojson", "csv", "gds"}),
                  target.number("limit", 1), asks_for_degrees(target, "to-crs")};
  if (listing.in_degrees && !catalogue.is_on_earth())
    throw Refusal(400, "the source has no longitudes and latitudes");
  listing.options.clip = target.choice("clip", {"false", "true"}) == "true";
  return {[&catalogue, listing] { return list(catalogue, listing); }, catalogue.is_small(listing.window)};
}

}  // namespace

Routes query_routes(const Catalogue& catalogue) {
  return [&catalogue](const Call& call) -> std::optional<Job> {
    const std::vector<std::string>& path = call.target.path();
    if (path.size() == 1 && path[0] == "count") return count(catalogue, call.target);
    if (path.size() == 1 && path[0] == "query") return query(catalogue, call.target);
    return std::nullopt;
  };
}

}  // namespace mullion::server
