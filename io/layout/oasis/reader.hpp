// OASIS (SEMI P39). Repetitions stay repetitions; properties are read over.
#pragma once

#include <string_view>

#include "engine/layout/layout.hpp"
#include "io/layout/read_log.hpp"

namespace mullion::detail::layout {

/// `stored_size` is that of the file before gzip was undone. Throws InputError with the place and the cause,
/// but not the file's name.
Layout read_oasis(std::string_view bytes, std::size_t stored_size, ReadLog& log);

}  // namespace mullion::detail::layout
