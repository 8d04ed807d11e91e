// Turns the features or segments that a window finds in a map into hits.
#pragma once

#include <memory>
#include <vector>

#include "io/maps/table_filter.hpp"
#include "io/source/window.hpp"

namespace mullion::detail {

/// `tables` are those of `filter.tables()`, with whichever trees are to be used.
std::unique_ptr<Selection> select_in_map(TableFilter filter, std::vector<Table> tables, Crs crs,
                                         const QueryOptions& options);

/// Replaces `positions` with the `Hit::position` of each hit in a map, and reads no row that it needn't.
void find_positions(const Selection& selection, const Window& window, std::vector<std::uint64_t>& positions);

}  // namespace mullion::detail
