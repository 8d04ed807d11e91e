// DEF 5.3 to 5.8. The design is the top cell, and each macro and via is a cell that it places.
#pragma once

#include <string_view>

#include "engine/layout/layout.hpp"
#include "io/layout/lefdef/library.hpp"
#include "io/layout/read_log.hpp"

namespace mullion::detail::layout {

/// Throws InputError with the line and the cause, or with all the names that the library lacks.
Layout read_def(std::string_view text, Library library, ReadLog& log);

}  // namespace mullion::detail::layout
