// What maps and layouts have in common for those who want them drawn.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/render/scene.hpp"
#include "io/source/reporter.hpp"
#include "io/source/source.hpp"

namespace mullion::detail {

class Placement;

/// A window as pixels. It has an area, and its greatest y is at the top.
struct View {
  Box window;
  int width;
  int height;

  /// Pixels to a unit.
  [[nodiscard]] Point scale() const {
    return {width / (window.max.x - window.min.x), height / (window.max.y - window.min.y)};
  }

  /// The window, with so many more pixels on every side.
  [[nodiscard]] Box grown(double pixels) const {
    const Point by{pixels / scale().x, pixels / scale().y};
    return {{window.min.x - by.x, window.min.y - by.y}, {window.max.x + by.x, window.max.y + by.y}};
  }
};

struct Style {
  std::string colour_by = {};                  ///< A field, in place of the layer.
  std::map<std::string, Colour> colours = {};  ///< For some layers or values, by name.
  std::optional<double> opacity = {};          ///< Of everything, which then has no outline.
};

/// A layer, or a class of values.
struct LegendEntry {
  std::string name;
  Colour colour;
  std::string other_name = {};  ///< That of a layout's layer which is known by its numbers.
};

/// Gives the entries the colours that the style names.
void recolour(std::vector<LegendEntry>& entries, const Style& style);

/// Any thread may call it.
class Painter {
 public:
  virtual ~Painter() = default;

  /// All that may be drawn, in stacking order.
  [[nodiscard]] virtual const std::vector<LegendEntry>& legend() const = 0;

  /// Bounds on what is chosen, in the source's coordinates.
  [[nodiscard]] virtual Box extent() const = 0;

  /// Sets the scene's image, or its figures if that takes no more than about `most_figures`. Returns a flag
  /// for each entry of the legend: whether it shows.
  virtual std::vector<bool> draw(const View& view, std::uint64_t most_figures, Scene& scene) const = 0;
};

/// What a painter is made from. It borrows the source.
struct PainterOptions {
  const Source& source;
  QueryOptions query;
  Style style = {};
  std::optional<Box> window = {};  ///< Where the values of `colour_by` are taken from; else everywhere.
};

std::unique_ptr<Painter> layout_painter(const PainterOptions& options);

/// With a placement, which it borrows, views are of the Mercator square with y negated.
std::unique_ptr<Painter> map_painter(const PainterOptions& options, const Placement* placement);

/// Of either kind, with views in the source's coordinates.
inline std::unique_ptr<Painter> plain_painter(const PainterOptions& options) {
  return options.source.kind() == SourceKind::layout ? layout_painter(options)
                                                     : map_painter(options, nullptr);
}

/// A view without legend or background, which matches its neighbours.
inline std::string seamless_png(const Painter& painter, const View& view) {
  Scene scene{view.width, view.height};
  painter.draw(view, 0, scene);
  return to_png(std::move(scene));
}

}  // namespace mullion::detail
