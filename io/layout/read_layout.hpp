// A layout from a file of any of the three formats.
#pragma once

#include <span>
#include <string>

#include "engine/layout/layout.hpp"
#include "io/source/format.hpp"
#include "io/source/reporter.hpp"

namespace mullion::detail::layout {

/// `content` is that of the file at `path`, decompressed from `stored_size` bytes, and `is_layout(format)`
/// holds. Errors and warnings name the file.
Layout read_layout(const std::string& path, const Blob& content, std::size_t stored_size, Format format,
                   std::span<const std::string> lef_files, Reporter& reporter);

}  // namespace mullion::detail::layout
