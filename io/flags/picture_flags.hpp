// What the flags say about a picture.
#pragma once

#include <string>

#include "io/flags/flag_values.hpp"
#include "io/render/picture.hpp"
#include "io/windows/windows.hpp"

namespace mullion::detail {

/// All but the window.
PictureOptions picture_options(const FlagValues& flags, const std::string& path);

/// `draw_picture` for the window of --bbox, which it checks, or for everything if there is none.
std::string draw_window(const Source& source, QueryOptions query, const Windows& windows,
                        PictureOptions options, Reporter& reporter);

}  // namespace mullion::detail
