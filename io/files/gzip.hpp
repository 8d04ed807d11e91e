#pragma once

#include <string>
#include <string_view>

namespace mullion::detail {

/// The same bytes always give the same result. Any thread may call it.
std::string gzipped(std::string_view bytes);

/// The same in the wrapping of zlib, which PNG has.
std::string zlib_compressed(std::string_view bytes);

}  // namespace mullion::detail
