// GDSII, as layout tools write it.
#pragma once

#include <string_view>

#include "engine/layout/layout.hpp"
#include "io/layout/read_log.hpp"

namespace mullion::detail::layout {

/// Throws InputError with the place and the cause, but not the file's name.
Layout read_gds(std::string_view bytes, ReadLog& log);

}  // namespace mullion::detail::layout
