// Requests and responses, apart from how they travel.
#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace mullion::server {

/// Borrowed until its response is made.
struct Request {
  std::string_view method;
  std::string_view target;
  std::string_view host;
  std::string_view forwarded_scheme;
  std::string_view accept;
  std::string_view accept_encoding;
  std::string_view if_none_match;
  std::string_view origin;
};

inline constexpr const char* json_type = "application/json";
inline constexpr const char* geojson_type = "application/geo+json";

struct Response {
  std::string body;
  const char* type = json_type;
  unsigned status = 200;
  bool is_gzipped = false;
  bool is_tagged = false;  ///< It gets an ETag.
  std::vector<std::pair<const char*, std::string>> headers = {};
};

/// What is left to do once a request is understood.
struct Job {
  std::function<Response()> run;
  bool is_quick = true;  ///< It may run on a thread that many connections share.
};

/// A request that gets an error status, with the cause.
class Refusal : public std::runtime_error {
 public:
  Refusal(unsigned code, const std::string& cause) : std::runtime_error(cause), status(code) {}

  unsigned status;
};

Response error_response(unsigned status, std::string_view cause);

/// A request's path and parameters, decoded. Whatever makes no sense is a Refusal with status 400.
class Target {
 public:
  explicit Target(std::string_view text);

  [[nodiscard]] const std::vector<std::string>& path() const { return path_; }

  /// Refuses any other parameter.
  void allow(std::initializer_list<std::string_view> names) const;

  [[nodiscard]] std::vector<std::string> all(std::string_view name) const;
  [[nodiscard]] std::optional<std::string> text(std::string_view name) const;
  [[nodiscard]] std::optional<std::uint64_t> number(std::string_view name, std::int64_t least) const;

  /// The first choice is the default.
  [[nodiscard]] std::string_view choice(std::string_view name,
                                        std::initializer_list<std::string_view> choices) const;

  /// The parameters again as "?a=b&", without one.
  [[nodiscard]] std::string query_without(std::string_view name) const;

 private:
  std::vector<std::string> path_;
  std::vector<std::pair<std::string, std::string>> parameters_;
};

/// Fit for one part of a URL.
std::string percent_encoded(std::string_view text);

}  // namespace mullion::server
