// HTTP/1.1 on Boost.Beast. A few threads move the bytes of all connections without ever waiting for one, and
// others do the jobs that take long.
#pragma once

#include <functional>
#include <string>

#include "apps/server/message.hpp"
#include "apps/server/server.hpp"

namespace mullion::server {

/// Any thread may call it, and neither it nor its job throws.
using Handler = std::function<Job(const Request&)>;

/// See `ServerModule::serve`.
void serve_http(const Listening& listening, const Handler& handler,
                const std::function<void(const std::string&)>& ready);

}  // namespace mullion::server
