// A picture before it is a file: pixels, then figures over them, then text. Positions are in pixels from the
// top left corner.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/render/colours.hpp"
#include "mullion/geometry.hpp"

namespace mullion::detail {

/// Rows from the top. A pixel is 0xAARRGGBB with the colour multiplied by the alpha, as Cairo has it.
struct Image {
  Image() = default;
  Image(int columns, int rows)
      : width(columns), height(rows), pixels(static_cast<std::size_t>(columns) * rows) {}

  [[nodiscard]] std::uint32_t* row(int y) { return pixels.data() + std::ptrdiff_t{y} * width; }

  int width = 0;
  int height = 0;
  std::vector<std::uint32_t> pixels;
};

struct Paint {
  Colour colour;
  double fill = 0;   ///< The opacity of areas.
  double line = 0;   ///< That of lines and outlines.
  double width = 1;  ///< Of lines and outlines. A line of no length is a dot.
};

/// Lines or areas in one paint. Each figure is painted by itself; an area is all that its rings wind around.
struct Figures {
  struct Path {
    std::size_t end;  ///< In `points`.
    bool ends_figure;
  };

  /// Makes a path of the points that were added since the last one.
  void end_path(bool ends_figure) { paths.push_back({points.size(), ends_figure}); }

  /// Calls `draw` with each path's points, and `finish` after each figure.
  template <class Draw, class Finish>
  void trace(const Draw& draw, const Finish& finish) const {
    std::size_t first = 0;
    for (const Path& path : paths) {
      draw(std::span(points).subspan(first, path.end - first));
      if (path.ends_figure) finish();
      first = path.end;
    }
  }

  Paint paint;
  bool are_areas = false;
  std::vector<Point> points = {};
  std::vector<Path> paths = {};
};

struct Text {
  std::string text;  ///< UTF-8 without control characters.
  Point start;       ///< On the baseline.
  double size;
  Colour colour;
};

inline constexpr const char* font_family = "DejaVu Sans";

struct Scene {
  int width = 0;
  int height = 0;
  std::optional<Colour> background = {};
  Image image = {};  ///< As wide as the scene, at its top; or empty.
  std::vector<Figures> figures = {};

  /// What comes after the figures, which are cut off at `footer_top`.
  int footer_top = height;
  std::vector<Figures> footer = {};
  std::vector<Text> texts = {};
};

/// Draws the figures into the image, and removes them.
void flatten(Scene& scene);

std::string to_png(const Image& image);
std::string to_png(Scene scene);
std::string to_svg(const Scene& scene);

}  // namespace mullion::detail
