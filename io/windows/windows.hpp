// The windows of a query, from the command line or from a table.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/source/hit.hpp"
#include "io/source/reporter.hpp"
#include "mullion/geometry.hpp"

namespace mullion::detail {

struct Windows {
  std::vector<Box> boxes;
  std::vector<std::string> names;  ///< One for each box, or none.
  bool from_file = false;

  /// The message for the first row with XMIN > XMAX, which only a geographic CRS allows.
  std::string first_reversal;

  /// The name, or the row from 0.
  [[nodiscard]] Value label(std::size_t i) const {
    return names.empty() ? Value(static_cast<std::int64_t>(i)) : Value(std::string_view(names[i]));
  }
};

/// From "XMIN,YMIN,XMAX,YMAX". Throws UsageError.
Windows parse_window(std::string_view text);

/// From CSV with the columns xmin,ymin,xmax,ymax[,name] or those of its header. "-" is standard input.
Windows read_windows(const std::string& path, Reporter& reporter);

/// Throws unless the windows are valid in such a CRS.
void check_reversals(const Windows& windows, bool geographic);

/// What to tell someone whose windows all miss the data's extent, if they do.
std::optional<std::string> hint_for_miss(const Windows& windows, const Box& extent, bool geographic);

}  // namespace mullion::detail
