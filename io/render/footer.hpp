// The strip under a picture: its legend, its scale bar, and the credit that its data asks for.
#pragma once

#include <string>

#include "io/render/painter.hpp"

namespace mullion::detail {

/// The width of a pixel.
struct PixelSize {
  double length;
  bool is_in_metres;  ///< Otherwise it is in the units of the source, whatever they are.
};

struct Footer {
  std::string title;  ///< Of the legend.
  std::vector<LegendEntry> legend;
  PixelSize pixel;
  std::string credit;
};

/// Makes the scene taller.
void add_footer(const Footer& footer, Scene& scene);

}  // namespace mullion::detail
