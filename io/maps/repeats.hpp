// Each feature of a file counts once in a layer, however many of a map's files and saved indexes bring it.
// Equal features of different files are different features.
#pragma once

#include <span>
#include <vector>

#include "io/maps/map_file.hpp"

namespace mullion::detail {

/// Keeps the first of those that are one file under one name.
void drop_repeated_files(std::vector<MapFile>& files, Reporter& reporter);

/// Sets `Table::repeats`. It reads only the features of files that two of the maps have in one layer.
void mark_repeats(std::span<const MapFile> files, std::span<Map> maps, Reporter& reporter);

}  // namespace mullion::detail
