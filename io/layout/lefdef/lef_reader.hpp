// LEF 5.3 to 5.8: layers, vias, non-default rules and macros. All that draws nothing is read over.
#pragma once

#include <string_view>

#include "io/layout/lefdef/library.hpp"
#include "io/layout/lefdef/tokens.hpp"
#include "io/layout/read_log.hpp"

namespace mullion::detail::layout {

/// Adds to the library; of two definitions the earlier stays. Throws InputError with the line and the cause.
void read_lef(std::string_view text, Library& library, ReadLog& log);

/// Reads one parameter of a generated via, if one is next. DEF spells them as LEF does, but in its own units.
bool read_via_parameter(Tokens& in, double units, LefVia& via);

/// Reads the steps to a micrometre.
std::uint32_t read_units(Tokens& in);

}  // namespace mullion::detail::layout
