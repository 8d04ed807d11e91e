#include "io/layout/sections.hpp"

#include <algorithm>
#include <utility>

namespace mullion::detail::layout {
namespace {

constexpr std::pair<const char*, Blob LayoutArrays::*> lasting_sections[] = {
    {"layout.header", &LayoutArrays::header},
    {"layout.layers", &LayoutArrays::layers},
    {"layout.layer_name_starts", &LayoutArrays::layer_name_starts},
    {"layout.layer_names", &LayoutArrays::layer_names},
    {"layout.cells", &LayoutArrays::cells},
    {"layout.shapes", &LayoutArrays::shapes},
    {"layout.instances", &LayoutArrays::instances},
    {"layout.orientations", &LayoutArrays::orientations},
    {"layout.repetitions", &LayoutArrays::repetitions},
    {"layout.list_starts", &LayoutArrays::list_starts},
    {"layout.list_points", &LayoutArrays::list_points},
    {"layout.tags", &LayoutArrays::tags},
    {"layout.connections", &LayoutArrays::connections},
    {"layout.text_starts", &LayoutArrays::text_starts},
    {"layout.texts", &LayoutArrays::texts},
};

constexpr std::pair<const char*, Blob IndexArrays::*> tree_sections[] = {
    {"layout.index.cells", &IndexArrays::cells},
    {"layout.index.layers", &IndexArrays::layers},
    {"layout.index.repetitions", &IndexArrays::repetitions},
    {"layout.index.top_cells", &IndexArrays::top_cells},
    {"layout.index.entries", &IndexArrays::entries},
    {"layout.index.trees", &IndexArrays::trees},
};

}  // namespace

void add_sections(const LayoutIndex& index, SavedWriter& out) {
  for (const auto& [name, array] : lasting_sections) out.add(name, index.layout().arrays().*array);
  for (const auto& [name, array] : tree_sections) out.add_tree(name, index.arrays().*array);
}

Layout saved_layout(const SavedFile& file) {
  LayoutArrays arrays;
  for (const auto& [name, array] : lasting_sections) arrays.*array = file.section(name);
  return Layout(std::move(arrays));
}

IndexArrays saved_index(const SavedFile& file) {
  IndexArrays arrays;
  for (const auto& [name, array] : tree_sections) arrays.*array = file.section(name);
  return arrays;
}

void verify_index(const LayoutIndex& index) {
  index.layout().verify();
  const IndexArrays rebuilt = build_index(index.layout());
  for (const auto& [name, array] : tree_sections) {
    const std::span<const std::byte> stored = (index.arrays().*array).bytes();
    const std::span<const std::byte> right = (rebuilt.*array).bytes();
    if (!std::equal(stored.begin(), stored.end(), right.begin(), right.end())) {
      throw_damaged("the trees don't belong to the geometry");
    }
  }
}

}  // namespace mullion::detail::layout
