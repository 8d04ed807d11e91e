#include <algorithm>

#include "apps/mullion/source_flags.hpp"
#include "apps/mullion/subcommand.hpp"
#include "apps/mullion/tile_flags.hpp"
#include "apps/server/server.hpp"
#include "io/library/open.hpp"
#include "io/maps/map_file.hpp"
#include "io/modules/module.hpp"

namespace mullion::cli {
namespace {

using namespace detail;

std::vector<std::string> origins_of(const Arguments& arguments) {
  std::vector<std::string> origins = arguments.all("cors");
  for (std::string& origin : origins) {
    if (origin.ends_with('/')) origin.pop_back();
    if (origin != "*" && (origin.find("://") == std::string::npos || std::ranges::count(origin, '/') != 2)) {
      throw UsageError("--cors " + origin +
                       ": expected an origin such as https://example.org, or '*' for all");
    }
  }
  return origins;
}

void run(const Arguments& arguments, Console& console) {
  server::Settings settings;
  server::Listening& listening = settings.listening;
  if (arguments.has("host")) listening.host = arguments.text("host");
  listening.port = arguments.number("port", 0, UINT16_MAX).value_or(listening.port);
  listening.timeout_seconds = arguments.number("timeout", 1, 3600).value_or(listening.timeout_seconds);
  settings.origins = origins_of(arguments);
  settings.query = query_options(arguments);
  settings.tiles = tile_options(arguments);
  settings.zooms = zooms_of(arguments).value_or(settings.zooms);
  const std::vector<std::string> paths = arguments.sources();
  auto source = open_source(paths, open_options(arguments), console);
  const SourceArgument first(paths.front());
  settings.title = first.name.empty() ? layer_name_of(first.path) : first.name;
  console.end_progress();
  static_cast<const server::ServerModule*>(load_module("server"))
      ->serve(std::move(source), settings, console, [](const std::string& url) { print(url + '\n'); });
}

}  // namespace

Subcommand serve_subcommand() {
  return {"serve",
          "serve a viewer, OGC API Features and tiles over HTTP",
          "SOURCE... [--host 127.0.0.1] [--port 8080] [OPTION]...",
          with_source_flags(
              {{"Server",
                {{"host", "ADDRESS", "listen here; the default, 127.0.0.1, is for this machine alone"},
                 {"port", "N", "the default is 8080; 0 takes any that is free"},
                 {"cors", "ORIGIN", "let pages from there read it, or '*' for all; may be repeated", true},
                 {"timeout", "SECONDS", "drop a client that stalls for so long; the default is 30"},
                 {"fields", "A,B", "only these attributes"}}},
               vector_tile_flags()}),
          "  mullion serve roads.mullion\n"
          "  mullion serve roads.shp --port 3000 --cors http://localhost:5173\n"
          "  mullion serve chip.def --lef tech.lef --lef cells.lef\n",
          run};
}

}  // namespace mullion::cli
