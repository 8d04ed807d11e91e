// Turns the features or segments that a window finds in a map into hits.
#pragma once

#include <memory>
#include <vector>

#include "io/maps/table_filter.hpp"

namespace mullion::detail {

/// `tables` are those of `filter.tables()`, with whichever trees are to be used.
std::unique_ptr<Selection> select_in_map(TableFilter filter, std::vector<Table> tables, Crs crs,
                                         const QueryOptions& options);

}  // namespace mullion::detail
