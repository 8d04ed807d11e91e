// The viewer's files and the API's definition, which are compiled in: serving reads no file.
#pragma once

#include <string_view>

namespace mullion::server {

/// By the name without a folder. Empty if there is no such file.
std::string_view embedded(std::string_view name);

}  // namespace mullion::server
