// Answers a batch of windows and writes the result: in parallel, in order, and streamed.
#pragma once

#include <cstdint>
#include <string>

#include "io/output/output_format.hpp"
#include "io/source/reporter.hpp"
#include "io/source/source.hpp"
#include "io/windows/windows.hpp"

namespace mullion::detail {

struct Batch {
  const Selection& selection;
  const Windows& windows;
  std::string path;  ///< Empty for standard output.
  Reporter& reporter;
};

struct Listing {
  OutputFormat format = OutputFormat::geojson;
  std::uint64_t limit = UINT64_MAX;  ///< Hits a window.
  Crs source_crs;
  std::string to_crs;  ///< Empty to keep the coordinates.
};

void write_counts(const Batch& batch);
void write_densities(const Batch& batch);
void write_hits(const Batch& batch, const Listing& listing);

}  // namespace mullion::detail
