#include <fmt/core.h>

#include "datasets/chip_generator/chip.hpp"
#include "io/layout/gds/writer.hpp"

namespace mullion::sample {
namespace {

using detail::layout::GdsLayer;
using detail::layout::GdsRecord;
using detail::layout::GdsWriter;

GdsLayer gds_layer(Layer layer) {
  return {std::uint16_t(layers[layer].gds_number), std::uint16_t(layers[layer].gds_datatype)};
}

void write_cell(GdsWriter& gds, const Cell& cell) {
  gds.begin_cell(cell.name);
  for (const auto& [layer, box, pin] : cell.rectangles) {
    gds.polygon(gds_layer(layer),
                std::array<GridPoint, 4>{box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}});
  }
  gds.end_cell();
}

void write_wire(GdsWriter& gds, const Wire& wire) {
  gds.record(GdsRecord::path);
  gds.shorts(GdsRecord::layer, {gds_layer(wire.layer).number});
  gds.shorts(GdsRecord::datatype, {gds_layer(wire.layer).datatype});
  gds.shorts(GdsRecord::pathtype, {std::uint16_t(wire.width == 0 ? 2 : 0)});
  gds.integer(GdsRecord::width, wire.width == 0 ? layers[wire.layer].wire_width : wire.width);
  gds.points(std::array{wire.from, wire.to});
  gds.record(GdsRecord::endel);
}

double microns(int nanometres) { return nanometres / 1000.0; }

/// `array` makes it a statement that repeats the rectangle.
std::string lef_rectangle(const Rectangle& r, const std::string& array = "") {
  return fmt::format("    LAYER {} ; RECT {}{} {} {} {} {};\n", layers[r.layer].name,
                     array.empty() ? "" : "ITERATE ", microns(r.box.min.x), microns(r.box.min.y),
                     microns(r.box.max.x), microns(r.box.max.y), array);
}

std::string lef_macro(const std::string& name, const Cell& cell, const GridPoint& copies) {
  const std::string array = copies == GridPoint{1, 1}
                                ? ""
                                : fmt::format("DO {} BY {} STEP {} {} ", copies.x, copies.y,
                                              microns(cell.size.x), microns(cell.size.y));
  std::string pins;
  std::string obstructions;
  for (const Rectangle& r : cell.rectangles) {
    if (r.pin.empty()) obstructions += lef_rectangle(r, array);
    if (!r.pin.empty()) pins += fmt::format("  PIN {0} PORT\n{1}  END END {0}\n", r.pin, lef_rectangle(r));
  }
  return fmt::format("\nMACRO {0}\n  SIZE {1} BY {2} ;\n{3}  OBS\n{4}  END\nEND {0}\n", name,
                     microns(cell.size.x * copies.x), microns(cell.size.y * copies.y), pins, obstructions);
}

std::string def_nets(const Chip& chip, bool power) {
  std::string text;
  std::size_t count = 0;
  for (const Net& net : chip.nets) {
    if (net.is_power != power) continue;
    ++count;
    text += "- " + net.name;
    for (const auto& [component, pin] : net.pins) text += fmt::format(" ( {} {} )", component, pin);
    const char* keyword = "+ ROUTED";
    const auto add = [&](Layer layer, int width, const GridPoint& at, const std::string& rest) {
      text += fmt::format("\n  {} {} {}( {} {} ) {}", std::exchange(keyword, "NEW"), layers[layer].name,
                          power ? fmt::format("{} ", width) : "", at.x, at.y, rest);
    };
    for (const Wire& wire : net.wires)
      add(wire.layer, wire.width, wire.from, fmt::format("( {} {} )", wire.to.x, wire.to.y));
    for (const Via& via : net.vias) add(via.cell->rectangles[0].layer, 0, via.at, via.cell->name);
    text += " ;\n";
  }
  return fmt::format("\n{0} {1} ;\n{2}END {0}\n", power ? "SPECIALNETS" : "NETS", count, text);
}

}  // namespace

std::string as_gds(const Chip& chip) {
  GdsWriter gds("sample", 0.001);
  for (const Cell& cell : chip.gates) write_cell(gds, cell);
  for (const Cell& cell : chip.vias) write_cell(gds, cell);
  write_cell(gds, chip.bit);

  gds.begin_cell("memory");
  gds.record(GdsRecord::aref);
  gds.string(GdsRecord::sname, chip.bit.name);
  gds.shorts(GdsRecord::colrow, {std::uint16_t(chip.memory_bits.x), std::uint16_t(chip.memory_bits.y)});
  gds.points(std::array<GridPoint, 3>{
      {{0, 0}, {chip.memory_bits.x * chip.bit.size.x, 0}, {0, chip.memory_bits.y * chip.bit.size.y}}});
  gds.record(GdsRecord::endel);
  gds.end_cell();

  gds.begin_cell("chip");
  gds.reference("memory", chip.memory_corner);
  for (const auto& [name, cell, corner, flipped] : chip.components) {
    gds.reference(cell->name, {corner.x, corner.y + (flipped ? cell->size.y : 0)}, flipped);
  }
  for (const Net& net : chip.nets) {
    gds.label(gds_layer(net.wires[0].layer), net.wires[0].from, net.name);
    for (const Wire& wire : net.wires) write_wire(gds, wire);
    for (const Via& via : net.vias) gds.reference(via.cell->name, via.at);
  }
  gds.end_cell();
  gds.end_library();
  return gds.take();
}

std::string as_lef(const Chip& chip) {
  std::string text =
      "# A made-up process and its cells.\nVERSION 5.8 ;\nUNITS\n  DATABASE MICRONS 1000 ;\nEND UNITS\n\n";
  for (const LayerRule& layer : layers) {
    const char* direction = &layer == &layers[met1] || &layer == &layers[met3] ? "HORIZONTAL" : "VERTICAL";
    const std::string rules = layer.wire_width > 0     ? fmt::format("ROUTING ; DIRECTION {} ; WIDTH {}",
                                                                     direction, microns(layer.wire_width))
                              : &layer < &layers[met1] ? "MASTERSLICE"
                                                       : "CUT";
    text += fmt::format("LAYER {0} TYPE {1} ; END {0}\n", layer.name, rules);
  }
  for (const Cell& via : chip.vias) {
    text += fmt::format("\nVIA {} DEFAULT\n", via.name);
    for (const Rectangle& r : via.rectangles) text += lef_rectangle(r);
    text += fmt::format("END {}\n", via.name);
  }
  for (const Cell& cell : chip.gates) text += lef_macro(cell.name, cell, {1, 1});
  return text + lef_macro("memory", chip.bit, chip.memory_bits) + "\nEND LIBRARY\n";
}

std::string as_def(const Chip& chip) {
  std::string text = fmt::format(
      "# A made-up design.\nVERSION 5.8 ;\nDESIGN chip ;\nUNITS DISTANCE MICRONS 1000 ;\n\nCOMPONENTS {} ;\n"
      "- ram memory + FIXED ( {} {} ) N ;\n",
      chip.components.size() + 1, chip.memory_corner.x, chip.memory_corner.y);
  for (const auto& [name, cell, corner, flipped] : chip.components) {
    text += fmt::format("- {} {} + PLACED ( {} {} ) {} ;\n", name, cell->name, corner.x, corner.y,
                        flipped ? "FS" : "N");
  }
  return text + "END COMPONENTS\n" + def_nets(chip, true) + def_nets(chip, false) + "\nEND DESIGN\n";
}

std::string layer_map() {
  std::string text = "# The layers of the sample chip.\n";
  for (const LayerRule& layer : layers)
    text += fmt::format("{} {}/{}\n", layer.name, layer.gds_number, layer.gds_datatype);
  return text;
}

}  // namespace mullion::sample
