// How a geometry must lie to a window to be a hit.
#pragma once

namespace mullion {

enum class Match {
  touches,   ///< Shares a point with the closed window.
  overlaps,  ///< Shares a point with the window's interior. A window that is a line or a point has none.
  inside,    ///< Lies wholly in the closed window.
};

}  // namespace mullion
