// A made-up chip: rows of gates, a memory array, a power grid and routed nets. Lengths are in nanometres.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "engine/layout/grid.hpp"

namespace mullion::sample {

using detail::layout::GridBox;
using detail::layout::GridPoint;

enum Layer { diff, poly, met1, via1, met2, via2, met3, via3, met4 };

struct LayerRule {
  const char* name;
  int gds_number;
  int gds_datatype;
  int wire_width;  ///< 0 for a layer without wires.
};

inline constexpr std::array<LayerRule, 9> layers{{{"diff", 65, 20, 0},
                                                  {"poly", 66, 20, 0},
                                                  {"met1", 68, 20, 140},
                                                  {"via1", 68, 44, 0},
                                                  {"met2", 69, 20, 140},
                                                  {"via2", 69, 44, 0},
                                                  {"met3", 70, 20, 300},
                                                  {"via3", 70, 44, 0},
                                                  {"met4", 71, 20, 300}}};

struct Rectangle {
  Layer layer;
  GridBox box;
  std::string pin = {};
};

struct Cell {
  std::string name;
  GridPoint size;
  std::vector<Rectangle> rectangles;
};

struct Component {
  std::string name;
  const Cell* cell;
  GridPoint corner;
  bool flipped;
};

struct Wire {
  Layer layer;
  GridPoint from;
  GridPoint to;
  int width = 0;  ///< Only for power.
};

struct Via {
  const Cell* cell;
  GridPoint at;
};

struct Net {
  std::string name;
  bool is_power = false;
  std::vector<std::array<std::string, 2>> pins = {};  ///< Each a component and its pin.
  std::vector<Wire> wires = {};
  std::vector<Via> vias = {};
};

struct Chip {
  std::vector<Cell> gates;
  std::vector<Cell> vias;  ///< From met1 upwards.
  Cell bit;
  GridPoint memory_corner;
  GridPoint memory_bits;  ///< Columns and rows.
  std::vector<Component> components;
  std::vector<Net> nets;
};

Chip design_chip();

std::string as_gds(const Chip& chip);
std::string as_lef(const Chip& chip);
std::string as_def(const Chip& chip);
std::string layer_map();

}  // namespace mullion::sample
