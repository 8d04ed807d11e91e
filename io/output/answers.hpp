// Answers a batch of windows and writes the result: in parallel, in order, and streamed.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "io/output/output_format.hpp"
#include "io/source/reporter.hpp"
#include "io/source/source.hpp"
#include "io/source/window.hpp"
#include "io/windows/windows.hpp"

namespace mullion::detail {

class WindowConverter;

struct Batch {
  const Selection& selection;
  const Windows& windows;
  std::string path;  ///< Empty for standard output.
  Reporter& reporter;
  const WindowConverter* converter = nullptr;  ///< For windows in another CRS.

  /// For windows of both kinds: one for each box, which is the window only where this is null.
  std::span<const std::shared_ptr<const PreparedPolygon>> polygons = {};
  ByteSink sink = {};  ///< Takes text in place of `path`.

  [[nodiscard]] Window window(std::size_t i) const;
};

struct Listing {
  OutputFormat format = OutputFormat::geojson;
  std::uint64_t limit = UINT64_MAX;  ///< Hits a window.
  Crs source_crs;
  std::string to_crs;               ///< Empty to keep the coordinates.
  std::optional<Nearness> nearest;  ///< Set to list what is nearest to points.
};

void write_counts(const Batch& batch);
/// Of the selection's first field.
void write_sums(const Batch& batch);
void write_densities(const Batch& batch);
void write_hits(const Batch& batch, const Listing& listing);

}  // namespace mullion::detail
