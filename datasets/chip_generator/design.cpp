#include <fmt/core.h>

#include <algorithm>
#include <random>
#include <set>
#include <tuple>

#include "datasets/chip_generator/chip.hpp"

namespace mullion::sample {
namespace {

constexpr GridPoint track{500, 600};
constexpr int tracks_per_row = 5;
constexpr int row_height = tracks_per_row * track.y;
constexpr int rows = 14;
constexpr int columns = 100;

GridBox square(const GridPoint& centre, int half) {
  return {{centre.x - half, centre.y - half}, {centre.x + half, centre.y + half}};
}

GridPoint crossing(int column, int line) {
  return {column * track.x + track.x / 2, line * track.y + track.y / 2};
}

/// Pin i is on the middle line of the row, in column i + 1.
Cell gate(const std::string& name, int width, const std::vector<std::string>& pins) {
  const int right = width * track.x;
  Cell cell{name,
            {right, row_height},
            {{met1, {{0, -200}, {right, 200}}, "VSS"},
             {met1, {{0, row_height - 200}, {right, row_height + 200}}, "VDD"},
             {diff, {{200, 400}, {right - 200, 1000}}},
             {diff, {{200, 1900}, {right - 200, 2600}}}}};
  for (int column = 1; column < width; ++column) {
    cell.rectangles.push_back({poly, {{column * track.x - 75, 250}, {column * track.x + 75, 2750}}});
  }
  int column = 0;
  for (const std::string& pin : pins)
    cell.rectangles.push_back({met1, square(crossing(++column, 2), 160), pin});
  return cell;
}

Cell via(Layer cut) {
  return {fmt::format("{}_cut", layers[cut].name),
          {0, 0},
          {{Layer(cut - 1), square({0, 0}, 150)},
           {cut, square({0, 0}, 80)},
           {Layer(cut + 1), square({0, 0}, 150)}}};
}

class Designer {
 public:
  Chip run() && {
    chip_.gates = {gate("inv", 4, {"A", "Y"}), gate("nand2", 5, {"A", "B", "Y"}),
                   gate("dff", 10, {"CLK", "D", "Q"})};
    chip_.vias = {via(via1), via(via2), via(via3)};
    chip_.bit = {"bit",
                 {1200, 1500},
                 {{diff, {{250, 200}, {950, 1300}}},
                  {poly, {{0, 675}, {1200, 825}}},
                  {met2, {{200, 0}, {340, 1500}}},
                  {met2, {{860, 0}, {1000, 1500}}}}};
    chip_.memory_corner = {columns * track.x + 3000, 0};
    chip_.memory_bits = {16, 28};
    place();
    add_power("VSS", 0);
    add_power("VDD", 1);
    route();
    return std::move(chip_);
  }

 private:
  struct Pin {
    std::array<std::string, 2> name;
    int column;
    int line;
  };

  int below(int limit) { return static_cast<int>(random_() % static_cast<unsigned>(limit)); }

  void place() {
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column + 4 <= columns;) {
        const Cell& cell = chip_.gates[static_cast<std::size_t>(below(5) / 2)];
        const int width = cell.size.x / track.x;
        if (column + width > columns) continue;
        const std::string name = fmt::format("u{}", chip_.components.size());
        chip_.components.push_back({name, &cell, {column * track.x, row * row_height}, row % 2 == 1});
        for (const Rectangle& r : cell.rectangles) {
          if (r.pin.empty() || r.pin.front() == 'V') continue;
          const Pin pin{{name, r.pin}, column + r.box.min.x / track.x, row * tracks_per_row + 2};
          (r.pin == "Y" || r.pin == "Q" ? outputs_ : inputs_).push_back(pin);
        }
        column += width + below(4) / 3;
      }
    }
  }

  /// Rails between the rows, and stripes over them with a stack of vias at each crossing.
  void add_power(const std::string& name, int first_rail) {
    Net net{name, true, {{"*", name}}};
    for (int rail = first_rail; rail <= rows; rail += 2) {
      net.wires.push_back({met1, {0, rail * row_height}, {columns * track.x, rail * row_height}, 400});
    }
    for (int column = 12 + 15 * first_rail; column < columns; column += 30) {
      const int x = crossing(column, 0).x;
      net.wires.push_back({met4, {x, -200}, {x, rows * row_height + 200}, 1600});
      for (int rail = first_rail; rail <= rows; rail += 2) {
        for (const Cell& cell : chip_.vias) net.vias.push_back({&cell, {x, rail * row_height}});
        for (const Layer layer : {met2, met3}) {
          for (const int line : {-1, 0}) used_.insert({layer, column, rail * tracks_per_row + line});
        }
      }
    }
    chip_.nets.push_back(net);
  }

  void route() {
    for (const Pin& from : outputs_) {
      for (int attempt = 0; attempt < 2000; ++attempt) {
        const Pin& to = inputs_[static_cast<std::size_t>(below(static_cast<int>(inputs_.size())))];
        const int line = from.line + below(13) - 6;
        const bool is_near = std::abs(to.column - from.column) < 28 && std::abs(to.line - from.line) < 16;
        const bool has_length = to.column != from.column && line != from.line && line != to.line;
        if (is_near && has_length && line >= 0 && line < rows * tracks_per_row && connect(from, to, line))
          break;
      }
    }
  }

  /// Along met2 from each pin to one line of met3, if all those tracks are free.
  bool connect(const Pin& from, const Pin& to, int line) {
    std::vector<std::tuple<Layer, int, int>> needed;
    for (int x = std::min(from.column, to.column); x <= std::max(from.column, to.column); ++x)
      needed.emplace_back(met3, x, line);
    for (const Pin& pin : {from, to}) {
      for (int y = std::min(pin.line, line); y <= std::max(pin.line, line); ++y)
        needed.emplace_back(met2, pin.column, y);
    }
    if (std::any_of(needed.begin(), needed.end(), [&](const auto& place) { return used_.contains(place); }))
      return false;
    used_.insert(needed.begin(), needed.end());

    const bool is_bus = from.name[1] == "Q";
    Net net{is_bus ? fmt::format("data[{}]", bus_bits_++) : fmt::format("n{}", chip_.nets.size()),
            false,
            {from.name, to.name}};
    net.wires.push_back({met3, crossing(from.column, line), crossing(to.column, line)});
    for (const Pin& pin : {from, to}) {
      net.wires.push_back({met2, crossing(pin.column, pin.line), crossing(pin.column, line)});
      net.vias.push_back({&chip_.vias[0], crossing(pin.column, pin.line)});
      net.vias.push_back({&chip_.vias[1], crossing(pin.column, line)});
    }
    chip_.nets.push_back(net);
    return true;
  }

  Chip chip_;
  std::mt19937 random_{7};
  std::vector<Pin> inputs_;
  std::vector<Pin> outputs_;
  std::set<std::tuple<Layer, int, int>> used_;
  int bus_bits_ = 0;
};

}  // namespace

Chip design_chip() { return Designer().run(); }

}  // namespace mullion::sample
