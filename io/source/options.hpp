// How to read a source, and what to ask of it. A source refuses options that don't apply to its kind.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/geometry/match.hpp"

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

struct QueryOptions {
  std::vector<std::string> layers;  ///< None means all.
  std::string where;
  std::optional<std::vector<std::string>> fields;  ///< The properties to keep, in this order.
  Match match = Match::touches;
  bool segments = false;
  bool clip = false;

  /// Layouts.
  std::string top;
  std::optional<std::uint32_t> depth;
  std::string net;
  bool labels = false;

  /// About how many windows will be asked, which tells whether building an index pays.
  std::uint64_t expected_windows = UINT64_MAX;
};

}  // namespace mullion::detail
