#include "apps/mullion/source_flags.hpp"

namespace mullion::cli {

std::vector<FlagGroup> with_source_flags(std::vector<FlagGroup> groups) {
  groups.push_back({"Any source",
                    {{"layer", "NAME", "only this layer; may be repeated", true},
                     {"where", "EXPR", "only what passes this SQL condition"},
                     {"encoding", "NAME", "the encoding of a map's text, such as CP1251"}}});
  groups.push_back({"Layouts",
                    {{"top", "CELL", "the top cell"},
                     {"depth", "N", "only N levels of cells below the top one"},
                     {"lef", "FILE", "a library for a DEF file; may be repeated", true},
                     {"layer-map", "FILE", "layer names, from a table or a KLayout .lyp file"},
                     {"net", "PATTERN", "only this net, by name or with * and ?"}}});
  return groups;
}

}  // namespace mullion::cli
