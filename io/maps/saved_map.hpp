// A map as the sections of a saved index. docs/saved-index.md describes them.
#pragma once

#include "io/maps/map.hpp"
#include "io/saved/saved_file.hpp"

namespace mullion::detail {

/// Saves whichever trees the tables have.
void save_map(const Map& map, SavedWriter& out);

/// Reads the catalogue and nothing else. The tables have no trees if the file's are of another layout.
Map load_map(const SavedFile& file);

/// Throws DamagedData unless every feature is well formed, and the totals and trees are those of the
/// features.
void verify_table(const Table& table);

}  // namespace mullion::detail
