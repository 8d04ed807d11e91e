// How to read a source. A source refuses options that don't apply to its kind.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mullion/geometry.hpp"
#include "mullion/query_options.hpp"

namespace mullion::detail {

struct OpenOptions {
  /// The layers that will be asked for, if known. A reader may leave out the others.
  std::vector<std::string> layers;
  /// Bounds on all that will be asked, if known. A reader may leave out what lies beyond them.
  std::optional<Box> window;
  /// Maps: the encoding of attribute text, in place of what the files declare.
  std::string encoding;
  /// Layouts.
  std::vector<std::string> lef_files;
  std::string layer_map;
};

}  // namespace mullion::detail
