// The windows of a query, from the command line or from a table.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/source/reporter.hpp"
#include "io/source/source.hpp"

namespace mullion::detail {

struct Windows {
  std::vector<Box> boxes;
  std::vector<std::string> names;  ///< One for each box, or none.
  bool from_file = false;

  /// Set for a polygon, which is then the only window, with its bounds for a box.
  std::shared_ptr<const PreparedPolygon> polygon;
  Crs crs;  ///< What a polygon's file declares.

  /// Points to search from are boxes of no size.
  bool are_points = false;

  /// The message for the first row that only one kind of CRS allows: a window with XMIN > XMAX needs a
  /// geographic one, and a point beyond latitude 90 any other.
  std::string first_doubt;

  /// The name, or the row from 0.
  [[nodiscard]] Value label(std::size_t i) const {
    return names.empty() ? Value(static_cast<std::int64_t>(i)) : Value(std::string_view(names[i]));
  }
};

/// From "XMIN,YMIN,XMAX,YMAX". Throws UsageError.
Windows parse_window(std::string_view text);

/// From CSV with the columns xmin,ymin,xmax,ymax[,name] or those of its header. "-" is standard input.
Windows read_windows(const std::string& path, Reporter& reporter);

/// From what `read_polygon_input` takes.
Windows read_polygon_window(const std::string& argument, Reporter& reporter);

/// Like the first two, from "X,Y" and from the columns x,y[,name].
Windows parse_point(std::string_view text);
Windows read_points(const std::string& path, Reporter& reporter);

/// From rows of four numbers, or of two for points. Throws UsageError.
Windows windows_of_rows(std::span<const double> numbers, std::size_t width);

/// Throws unless the windows are valid in such a CRS.
void check_doubts(const Windows& windows, bool geographic);

}  // namespace mullion::detail
