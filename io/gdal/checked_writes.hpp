// GDAL's drivers for FlatGeobuf and shapefiles don't check every write, nor the closing of a file, and so
// take a file that a full disk cut short for a whole one. Through these paths no failure goes unseen.
#pragma once

#include <string>
#include <system_error>

namespace mullion::detail {

/// For GDAL, in place of an absolute path. It also forgets this thread's earlier failure.
std::string checked_path(const std::string& path);

/// This thread's first since then, if any.
std::error_code write_failure();

}  // namespace mullion::detail
