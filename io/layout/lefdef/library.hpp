// What LEF files define, and a DEF's own vias and rules. Lengths are in micrometres and all references are
// names, so the files may come in any order and with any units.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "engine/layout/records.hpp"

namespace mullion::detail::layout {

template <class T>
using ByName = std::map<std::string, T, std::less<>>;

/// Wires across a layer's preferred direction may have to be wider. 0 is "not given".
struct LefWidth {
  double preferred = 0;
  double across = 0;
};

struct LefLayer {
  enum class Type { other, conductor, cut, overlap };

  Type type = Type::other;
  bool is_horizontal = false;
  LefWidth width;
  LefWidth min_width;
};

struct LefShape {
  enum class Kind { rectangle, polygon, path, via };

  Kind kind;
  std::string name;  ///< Of the layer, or of the via.
  std::vector<Point> points;
  std::optional<double> width = {};  ///< A path's, unless it is the layer's.
  std::uint32_t columns = 1;
  std::uint32_t rows = 1;
  Point step{0, 0};
};

/// An array of cuts between two rectangles.
struct ViaRule {
  std::array<std::string, 3> layers;  ///< Bottom, cut and top.
  Point cut_size{0, 0};
  Point cut_spacing{0, 0};
  Point origin{0, 0};
  std::array<Point, 2> enclosures{};  ///< Bottom and top.
  std::array<Point, 2> offsets{};
  std::uint32_t rows = 1;
  std::uint32_t columns = 1;
  std::string pattern;  ///< Which cuts are there, unless all are.
};

struct LefVia {
  std::vector<LefShape> shapes;
  std::optional<ViaRule> rule;
};

/// A pin, or the obstructions.
struct MacroPart {
  Purpose purpose;
  std::string name;
  std::vector<LefShape> shapes = {};
};

struct LefMacro {
  Point origin{0, 0};  ///< What moves the lower left corner of its outline to (0, 0).
  Point size{0, 0};
  std::vector<MacroPart> parts;
};

/// Wire widths by layer.
using WidthRule = ByName<double>;

struct Library {
  std::vector<std::uint32_t> units;  ///< The steps to a micrometre of each file that states them.
  std::vector<std::vector<std::string>> layer_orders;  ///< Of each file.
  ByName<LefLayer> layers;
  ByName<LefVia> vias;
  ByName<LefMacro> macros;
  ByName<WidthRule> rules;
};

}  // namespace mullion::detail::layout
