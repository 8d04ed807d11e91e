// An input is a layer map, or else a DEF, its LEF and perhaps a layer map, with a form feed between them.

#include "io/layout/gds/writer.hpp"
#include "io/text/strings.hpp"
#include "tests/fuzz/harness.hpp"

namespace mullion::detail::fuzz {
namespace {

std::string numbered_layout() {
  layout::GdsWriter gds("library", 1);
  gds.begin_cell("top");
  gds.label({68, 20}, {0, 0}, "a");
  gds.label({1, 0}, {0, 0}, "b");
  gds.end_cell();
  gds.end_library();
  return gds.take();
}

}  // namespace

void try_input(std::string_view input) {
  const std::vector<std::string_view> parts = split(input, '\f');
  const MemoryFile layer_map(parts.back());
  OpenOptions options;
  if (parts.size() != 2) options.layer_map = layer_map.path();
  if (parts.size() == 1) return try_layout(numbered_layout(), Format::gds, options);
  const MemoryFile lef(parts[1]);
  if (!parts[1].empty()) options.lef_files = {lef.path()};
  try_layout(parts[0], Format::def, options);
}

}  // namespace mullion::detail::fuzz
