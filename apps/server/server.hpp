// The module "server": a source over HTTP.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "io/tiles/tile_source.hpp"

namespace mullion::server {

struct Listening {
  std::string host = "127.0.0.1";
  std::uint16_t port = 8080;  ///< 0 is any that is free.
  std::uint32_t timeout_seconds = 30;
};

struct Settings {
  Listening listening;
  std::vector<std::string> origins;  ///< The pages that may read from elsewhere. "*" is all.
  std::string title;
  QueryOptions query;
  detail::TileOptions tiles;
  detail::Zooms zooms{0, 14};  ///< What TileJSON tells clients.
};

class ServerModule {
 public:
  virtual ~ServerModule() = default;

  /// Calls `ready` with the URL, and returns after SIGTERM or SIGINT once the requests under way are
  /// answered.
  virtual void serve(std::unique_ptr<detail::Source> source, const Settings& settings,
                     detail::Reporter& reporter,
                     const std::function<void(const std::string&)>& ready) const = 0;
};

}  // namespace mullion::server
