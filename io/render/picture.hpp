// A finished picture of a window, with its legend and scale bar.
#pragma once

#include <optional>
#include <string>

#include "io/render/painter.hpp"

namespace mullion::detail {

inline constexpr int most_picture_side = 16384;

enum class PictureFormat { png, svg };

struct PictureOptions {
  PictureFormat format = PictureFormat::png;
  std::optional<Box> window = {};  ///< Otherwise all that is chosen. XMIN > XMAX crosses the antimeridian.
  int size = 1600;                 ///< The pixels of the longer side, or with `height` the width.
  std::optional<int> height = {};  ///< The window grows to fill both.
  std::optional<Colour> background = night;
  bool has_footer = true;
  Style style = {};
};

/// The bytes of the file.
std::string draw_picture(const Source& source, const QueryOptions& query, const PictureOptions& options,
                         Reporter& reporter);

}  // namespace mullion::detail
