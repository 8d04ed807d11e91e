// What all routes share: finding the one for a request, errors, compression, ETags and cross-origin access.
// Also the entry of the module.

#include <fmt/core.h>

#include <algorithm>

#include "apps/server/http.hpp"
#include "apps/server/routes.hpp"
#include "io/files/gzip.hpp"
#include "io/files/input_file.hpp"
#include "io/text/strings.hpp"

namespace mullion::server {
namespace {

using namespace detail;

/// Links repeat the host, so it must be no more than one.
std::string base_of(const Request& request, const std::string& own_base) {
  if (request.host.empty()) return own_base;
  const auto belongs = [](char c) {
    return is_letter(c) || is_digit(c) || std::string_view(".-_:[]").find(c) != std::string::npos;
  };
  if (!std::ranges::all_of(request.host, belongs))
    throw Refusal(400, "the Host header isn't a host and a port");
  return (request.forwarded_scheme == "https" ? "https://" : "http://") + std::string(request.host);
}

bool accepts_gzip(std::string_view codings) {
  const std::string list = lower_case(codings);
  bool accepts_any = false;
  for (const std::string_view entry : split(list, ',')) {
    const std::string_view name = trimmed(entry.substr(0, entry.find(';')));
    const std::size_t weight = entry.find("q=");
    const bool is_wanted = weight == std::string::npos || parse_real(trimmed(entry.substr(weight + 2))) > 0;
    if (name == "gzip") return is_wanted;
    if (name == "*") accepts_any = is_wanted;
  }
  return accepts_any;
}

void encode(Response& response, bool may_gzip) {
  constexpr std::size_t one_packet = 1400;
  if (response.is_gzipped && !may_gzip) {
    response.body = as_text(gunzipped({nullptr, std::as_bytes(std::span(response.body))}, "a tile"));
    response.is_gzipped = false;
  } else if (!response.is_gzipped && may_gzip && response.body.size() > one_packet &&
             std::string_view(response.type) != "image/png") {
    response.body = gzipped(response.body);
    response.is_gzipped = true;
  }
}

class Site {
 public:
  Site(std::unique_ptr<Source> source, const Settings& settings, Reporter& reporter)
      : origins_(settings.origins),
        reporter_(reporter),
        catalogue_(std::move(source), settings, reporter),
        routes_{viewer_routes(catalogue_, settings), feature_routes(catalogue_, settings),
                query_routes(catalogue_), tile_routes(catalogue_, settings, reporter)} {}

  /// For requests that name no host. Call it before the first.
  void set_url(const std::string& url) { own_base_ = url.substr(0, url.size() - 1); }

  [[nodiscard]] Job answer(const Request& request) const {
    struct Pending {
      Request request;
      std::optional<Call> call;
      Job job;
    };
    const auto pending = std::make_shared<Pending>(Pending{request, {}, {}});
    try {
      pending->call.emplace(Call{pending->request, Target(request.target), base_of(request, own_base_)});
      pending->job = route(*pending->call);
    } catch (...) {
      pending->job = ready(failure());
    }
    const auto run = [this, pending] {
      try {
        return finished(pending->job.run(), pending->request);
      } catch (...) {
        return finished(failure(), pending->request);
      }
    };
    return {run, pending->job.is_quick};
  }

 private:
  [[nodiscard]] Job route(const Call& call) const {
    const std::string_view method = call.request.method;
    if (method != "GET" && method != "HEAD") {
      Response response = method == "OPTIONS" ? Response{.body = {}, .status = 204}
                                              : error_response(405, "this server only answers GET");
      response.headers.emplace_back("Allow", "GET, HEAD, OPTIONS");
      return ready(response);
    }
    for (const Routes& routes : routes_) {
      if (std::optional<Job> job = routes(call)) return std::move(*job);
    }
    throw Refusal(404, "there is no such path; /api lists them");
  }

  /// The response to the exception in hand.
  [[nodiscard]] Response failure() const {
    try {
      throw;
    } catch (const Refusal& refusal) {
      return error_response(refusal.status, refusal.what());
    } catch (const UsageError& error) {
      // A message starts with the flag that it is about, whose parameter has the same name.
      const std::string_view message = error.what();
      return error_response(400, message.substr(message.starts_with("--") ? 2 : 0));
    } catch (const std::exception& error) {
      reporter_.warn(error.what());
      return error_response(500, error.what());
    }
  }

  [[nodiscard]] Response finished(Response response, const Request& request) const {
    encode(response, accepts_gzip(request.accept_encoding));
    auto& headers = response.headers;
    if (response.is_tagged) {
      const std::string tag = fmt::format("\"{:016x}\"", std::hash<std::string>()(response.body));
      if (request.if_none_match == "*" || request.if_none_match.find(tag) != std::string::npos)
        response.status = 304;
      headers.insert(
          headers.end(),
          {{"ETag", tag}, {"Cache-Control", "no-cache"}});  // Another source may follow on this port.
    }
    if (response.is_gzipped && response.status != 304) headers.emplace_back("Content-Encoding", "gzip");
    headers.emplace_back("Vary",
                         origins_.empty() ? "Accept, Accept-Encoding" : "Accept, Accept-Encoding, Origin");
    headers.emplace_back("X-Content-Type-Options", "nosniff");
    const auto allowed = std::ranges::find_if(
        origins_, [&](const std::string& own) { return own == "*" || own == request.origin; });
    if (allowed != origins_.end()) {
      headers.emplace_back("Access-Control-Allow-Origin", *allowed);
      headers.emplace_back(
          request.method == "OPTIONS" ? "Access-Control-Allow-Headers" : "Access-Control-Expose-Headers",
          "*");
    }
    return response;
  }

  std::vector<std::string> origins_;
  Reporter& reporter_;
  std::string own_base_;
  Catalogue catalogue_;
  std::vector<Routes> routes_;
};

class Module : public ServerModule {
 public:
  void serve(std::unique_ptr<Source> source, const Settings& settings, Reporter& reporter,
             const std::function<void(const std::string&)>& ready) const override {
    Site site(std::move(source), settings, reporter);
    serve_http(settings.listening, std::bind_front(&Site::answer, &site), [&](const std::string& url) {
      site.set_url(url);
      ready(url);
    });
  }
};

}  // namespace
}  // namespace mullion::server

extern "C" const void* mullion_module() {
  static const mullion::server::Module instance;
  return static_cast<const mullion::server::ServerModule*>(&instance);
}
