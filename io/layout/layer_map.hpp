// --layer-map: a file that pairs layer names with numbers.
//
// It is KLayout's layer properties (.lyp), or a table with rows such as any of these:
//
//   met1 68/20        met1,68,20        68/20 : met1        met1 pin 68 16
#pragma once

#include <string>

#include "engine/layout/layout.hpp"
#include "io/source/reporter.hpp"

namespace mullion::detail::layout {

/// Gives numbered layers their names, and named layers their numbers. Throws InputError for a bad row.
Layout with_layer_map(const Layout& layout, const std::string& path, Reporter& reporter);

}  // namespace mullion::detail::layout
