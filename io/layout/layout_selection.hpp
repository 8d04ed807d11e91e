// A layout's answers to windows in micrometres.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "engine/layout/index.hpp"
#include "io/source/reporter.hpp"
#include "io/source/source.hpp"

namespace mullion::detail::layout {

/// Gives an index that is good for about that many windows.
using IndexSupply = std::function<std::shared_ptr<const LayoutIndex>(std::uint64_t windows)>;

std::unique_ptr<Selection> select_from_layout(IndexSupply supply, const QueryOptions& options,
                                              Reporter& reporter);

class Finder;

/// What lies behind a selection that `select_from_layout` made.
const Finder& finder_of(const Selection& selection);

/// `empty_box` for `no_bounds`.
Box in_micrometres(const Layout& layout, const GridBox& bounds);

}  // namespace mullion::detail::layout
