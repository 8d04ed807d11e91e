#pragma once

#include <string>
#include <string_view>

namespace mullion::detail {

/// The same bytes always give the same result. Any thread may call it.
std::string gzipped(std::string_view bytes);

}  // namespace mullion::detail
