// A text file that names tiles.
#pragma once

#include <optional>
#include <string>

#include "engine/tiles/tile_choice.hpp"

namespace mullion::detail {

/// One "z/x/y" a line, or those three as columns. "-" is standard input. Without `zooms`, they are the
/// list's. Throws an InputError that names the line of a tile that doesn't exist or is of another zoom.
TileChoice read_tile_list(const std::string& path, std::optional<Zooms> zooms);

}  // namespace mullion::detail
