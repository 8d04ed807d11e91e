// The groups of routes. Each takes a request's target, and gives nothing if the path isn't its own. A target
// that is wrong is a Refusal or a UsageError, from the route or from its job.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "apps/server/catalogue.hpp"

namespace mullion::server {

struct Call {
  const Request& request;
  Target target;
  std::string base;  ///< Such as "http://localhost:8080".
};

/// Any thread may call it. The call outlasts the job.
using Routes = std::function<std::optional<Job>(const Call&)>;

/// OGC API Features, Part 1.
Routes feature_routes(const Catalogue& catalogue, const Settings& settings);

/// /tiles/... and /tiles.json.
Routes tile_routes(const Catalogue& catalogue, const Settings& settings, detail::Reporter& reporter);

/// /count and /query.
Routes query_routes(const Catalogue& catalogue);

/// The page at /, for a browser, and /viewer/...
Routes viewer_routes(const Catalogue& catalogue, const Settings& settings);

/// The most that /query returns.
inline constexpr std::uint64_t most_hits = 250'000;

inline Job ready(Response response) {
  return {[made = std::move(response)]() mutable { return std::move(made); }};
}

}  // namespace mullion::server
