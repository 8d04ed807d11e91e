// A map as a Source. It builds trees when a selection first needs them, and keeps them.
#pragma once

#include <memory>

#include "io/maps/map.hpp"

namespace mullion::detail {

std::unique_ptr<Source> map_source(Map map);

/// A map with only the layers, features and fields that the options pick. `source` came from `map_source`.
std::unique_ptr<Source> narrowed_map(const Source& source, const QueryOptions& options);

/// The tables of that map.
std::vector<Table> tables_of(const Source& source, const QueryOptions& options);

}  // namespace mullion::detail
