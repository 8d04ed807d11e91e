// Writes the sample chip into a folder: as GDSII, as DEF with its LEF, and its layer map.

#include <cstdio>
#include <utility>

#include "datasets/chip_generator/chip.hpp"
#include "io/files/output_file.hpp"

int main(int argc, char** argv) {
  using namespace mullion::sample;
  if (argc != 2) {
    std::fputs("usage: generate-chip FOLDER\n", stderr);
    return 2;
  }
  try {
    const Chip chip = design_chip();
    for (const auto& [name, content] : {std::pair{"/chip.gds", as_gds(chip)},
                                        {"/chip.def", as_def(chip)},
                                        {"/chip.lef", as_lef(chip)},
                                        {"/chip.layers", layer_map()}}) {
      mullion::detail::OutputFile out(argv[1] + std::string(name));
      out.write(content);
      out.commit();
    }
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "generate-chip: %s\n", error.what());
    return 1;
  }
}
