// Reserves and fills a list.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/lists/list.hpp"
#include "engine/storage/blob.hpp"

namespace mullion::detail {

/// One row of a list. `ListFormat` says what the coordinates mean.
struct Entry {
  float y0;
  float y1;
  float x0;
  float x1;
  std::uint32_t id;
};

/// Reserves a list of each size.
std::vector<List> plan_lists(BlobPlan& plan, ListFormat format, std::span<const std::size_t> sizes);

/// Writes the entries, as many as were planned, in the order given.
void write_list(const BlobBuffer& buffer, List list, ListFormat format, std::span<const Entry> entries);

}  // namespace mullion::detail
