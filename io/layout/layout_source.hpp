// A chip layout as a Source. The reporter must outlive it.
#pragma once

#include <memory>
#include <string>

#include "engine/storage/blob.hpp"
#include "io/source/format.hpp"
#include "io/source/reporter.hpp"
#include "io/source/source.hpp"

namespace mullion::detail {

class SavedFile;

/// `content` is that of the file at `path`, decompressed from `stored_size` bytes, and `is_layout(format)`
/// holds.
std::unique_ptr<Source> open_layout(const std::string& path, const Blob& content, std::size_t stored_size,
                                    Format format, const OpenOptions& options, Reporter& reporter);

/// Uses the file in place, or rebuilds its trees when they are first needed if they aren't current.
std::unique_ptr<Source> open_saved_layout(const SavedFile& file, const OpenOptions& options,
                                          Reporter& reporter);

}  // namespace mullion::detail
