// A layout and its index as the sections of a saved file. docs/saved-index.md describes the lasting ones.
#pragma once

#include "engine/layout/index.hpp"
#include "io/saved/saved_file.hpp"

namespace mullion::detail::layout {

void add_sections(const LayoutIndex& index, SavedWriter& out);

// These take the sections where they lie, whatever their size.
Layout saved_layout(const SavedFile& file);
/// The file must have current trees.
IndexArrays saved_index(const SavedFile& file);

/// Throws DamagedData unless the layout is sound and the index is the one that it gives.
void verify_index(const LayoutIndex& index);

}  // namespace mullion::detail::layout
